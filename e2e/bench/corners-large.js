import assert from "node:assert";
import { cornerQuestions, withCorners } from "./corner-questions.js";
import { AS_DUCKDB, AS_THE_TABLE, exported, FIRST, FIRST_RUNS, withFile } from "./corners.js";
import { tripsDatabase } from "./inputs.js";
import { median, medians, MILLION, ms, report, reportLimit, reportRatio } from "./report.js";
import { TRIPS } from "./tables.js";

// Views, keys, formulas, pivots and exports on ten million rows, against the same on one million.

const SIZES = [MILLION, 10 * MILLION];
const LATER_ASKED = 3;
/** As between a visitor's clicks, when the store prepares its memory. */
const REST_MS = 200;

function withRows(withTab, rows, use) {
  return withFile(withTab, withCorners(TRIPS, tripsDatabase(rows)), async (tab, path) => {
    // The larger table is still being counted, which reads its file.
    await tab.page
      .getByText(`${rows.toLocaleString("en")} rows`)
      .first()
      .waitFor();
    return use({ tab, path, rows });
  });
}

/**
 * One tab of each size asks them all in turn, so a first time may find some of its columns read. The two take turns,
 * since the machine's speed changes from minute to minute.
 */
async function askAll(sites, record) {
  const questions = cornerQuestions(TRIPS);
  let unused = 0;
  for (const [kind, described] of Object.entries({ ...FIRST, ...AS_THE_TABLE, ...AS_DUCKDB })) {
    const words = [described].flat()[0].replace(/^(First|Later) /, "");
    for (let n = 0; n <= LATER_ASKED; n++, unused++)
      for (const [size, { tab, path, rows }] of sites.entries()) {
        const [href, , pick] = questions[kind](unused);
        await tab.page.waitForTimeout(REST_MS);
        const { ms: time, json } = await tab.fetch(path + href);
        assert(pick(json) > rows / 200, kind);
        if (n > 0 || kind in FIRST) record(`${n > 0 ? "Later" : "First"}: ${words}`, size, time);
      }
  }
}

export async function cornersLarge({ withTab }) {
  const times = {};
  const record = (words, size, time) => (times[words] ??= [[], []])[size].push(time);
  let memory = 0;
  for (let run = 0; run < FIRST_RUNS; run++)
    await withRows(withTab, SIZES[0], (one) =>
      withRows(withTab, SIZES[1], async (ten) => {
        await askAll([one, ten], record);
        memory = Math.max(memory, await ten.tab.peakMegabytes());
      }),
    );
  for (const [words, [one, ten]] of Object.entries(times))
    reportRatio(`10,000,000 rows. ${words}`, median(ten), "1,000,000 rows", median(one), 12);
  reportLimit("Memory for all of those", memory, 1000, "MB");
}

export async function exportsLarge({ withTab }) {
  const exportOf = (rows, sort) =>
    withRows(withTab, rows, async ({ tab, path }) => ({
      ...(await exported(tab, path, TRIPS.name, sort)),
      peak: await tab.peakMegabytes(),
    }));
  const one = await medians(() => exportOf(SIZES[0]), FIRST_RUNS);
  const [ten, sorted] = [await exportOf(SIZES[1]), await exportOf(SIZES[1], `&_sort=${TRIPS.amount}`)];
  assert.equal(sorted.bytes, ten.bytes);
  reportRatio("10,000,000 rows: CSV export", ten.ours, "1,000,000 rows", one.ours, 12);
  const [growth, before] = [ten, one].map((csv) => Math.round(csv.growth));
  report(
    "The memory that it adds to the tab",
    `${growth} MB`,
    `1,000,000 rows: ${before} MB`,
    "",
    "no more",
    growth <= before,
  );
  reportLimit(`The tab's memory for the same export, sorted, in ${ms(sorted.ours)}`, sorted.peak, 1000, "MB");
}
