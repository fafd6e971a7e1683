import { existsSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { tripsCsv, tripsDatabase } from "./inputs.js";
import { tripsParquet } from "./parquet-peer.js";
import { nativeImport, pyodideBoot } from "./peers.js";
import { medians, MILLION, report, reportRatio } from "./report.js";

const FIRST_LOAD_GOAL = 460_000;

/** With an empty cache: the time from a link to its first rows, and the app's files that were asked for by then. */
function followLink({ withTab, host }) {
  tripsDatabase(10_000);
  host.log = [];
  return withTab(async ({ page }) => {
    const ours = await page.evaluate(() => window.firstRows);
    const frameAt = await page.evaluate(() => performance.timeOrigin + window.frameAt);
    const openedAt = await page.evaluate(() => performance.timeOrigin);
    // The last requests of the tab before may arrive late.
    const asked = host.log.filter(({ at }) => at >= Math.floor(openedAt) && at <= frameAt);
    const files = [...new Set(asked.map(({ name }) => `dist/${name}`))].filter(existsSync);
    return { ours, bytes: files.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0) };
  }, "?url=trips-10000.db#/trips-10000/trips");
}

export async function firstLoad(context) {
  const { bytes } = await medians(() => followLink(context));
  const inKb = (count) => `${Number((count / 1000).toFixed(1))} KB`;
  report(
    "Bytes to the first rows, gzipped",
    inKb(bytes),
    "",
    "",
    inKb(FIRST_LOAD_GOAL),
    bytes <= FIRST_LOAD_GOAL,
  );
}

export async function start(context) {
  const { ours, theirs } = await medians(async () => ({
    ...(await followLink(context)),
    theirs: await pyodideBoot(context.browser, context.host),
  }));
  reportRatio("Empty cache, link to first rows, 1 MB", ours, "Pyodide's boot", theirs, 0.1);
}

export async function drop({ withTab }) {
  const measure = (rows) =>
    medians(() =>
      withTab(async (tab) => ({
        time: await tab.pick(tripsDatabase(rows)),
        memory: await tab.peakMegabytes(),
      })),
    );
  const [small, large] = [await measure(MILLION), await measure(10 * MILLION)];
  reportRatio("Dropped 1 GB file to first rows", large.time, "100 MB", small.time, 1.5);
  const ratio = large.memory / small.memory;
  report(
    "Its memory",
    `${Math.round(large.memory)} MB`,
    `100 MB: ${Math.round(small.memory)} MB`,
    `${ratio.toFixed(1)}x`,
    "1.5x",
    ratio <= 1.5,
  );
}

export async function preview({ withTab }) {
  const measure = async (tab, path) => {
    await tab.page.evaluate(() => {
      window.previewRows = window.painted(() => document.querySelector(".import-preview td"));
    });
    const whole = await tab.pick(path);
    return {
      whole,
      first: await tab.page.evaluate(async () => (await window.previewRows) - window.pickedAt),
    };
  };
  for (const [name, path] of [
    ["A 100 MB CSV", tripsCsv(MILLION)],
    ["Its rows as Parquet, 23 MB", await tripsParquet(MILLION)],
    ["Four times those, 92 MB", await tripsParquet(MILLION, 4)],
  ]) {
    const { first, whole } = await medians(() => withTab((tab) => measure(tab, path)));
    reportRatio(`${name}, dropped, to its preview`, first, "the whole import", whole, 0.1);
  }
}

export async function importing({ withTab }) {
  const csv = tripsCsv(MILLION);
  const { ours, theirs } = await medians(async () => ({
    theirs: nativeImport(csv),
    ours: await withTab((tab) => tab.pick(csv)),
  }));
  reportRatio("A 100 MB CSV, dropped, to first rows", ours, "sqlite3's .import", theirs, 2);
}
