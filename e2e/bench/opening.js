import { existsSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { tripsCsv, tripsDatabase } from "./inputs.js";
import { nativeImport, pyodideBoot } from "./peers.js";
import { medians, MILLION, report, reportRatio } from "./report.js";

export async function start({ withTab, browser, host }) {
  tripsDatabase(10_000);
  const { ours, theirs, bytes } = await medians(async () => {
    host.log = [];
    const loupe = await withTab(async ({ page }) => {
      const painted = await page.evaluate(() => window.firstRows);
      const frameAt = await page.evaluate(() => performance.timeOrigin + window.frameAt);
      const asked = host.log.filter(({ at }) => at <= frameAt);
      const files = [...new Set(asked.map(({ name }) => `dist/${name}`))].filter(existsSync);
      return {
        ours: painted,
        bytes: files.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0),
      };
    }, "?url=trips-10000.db#/trips-10000/trips");
    return { ...loupe, theirs: await pyodideBoot(browser, host) };
  });
  reportRatio("Empty cache, link to first rows, 1 MB", ours, "Pyodide's boot", theirs, 0.1);
  report("Bytes to get there, gzipped", `${Math.round(bytes / 1000)} KB`, "", "", "450 KB", bytes <= 450_000);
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

export async function importing({ withTab }) {
  const csv = tripsCsv(MILLION);
  const { ours, theirs } = await medians(async () => ({
    theirs: nativeImport(csv),
    ours: await withTab((tab) => tab.pick(csv)),
  }));
  reportRatio("A 100 MB CSV, dropped, to first rows", ours, "sqlite3's .import", theirs, 2);
}
