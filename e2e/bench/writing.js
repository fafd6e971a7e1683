import assert from "node:assert";
import { tripsCsv, tripsDatabase } from "./inputs.js";
import { median, medians, MILLION, report, reportRatio } from "./report.js";

const UPDATES = 5;

/** Changes one row's distance, and times it until it is reported as stored. */
async function update({ page }, table, id) {
  const { ms, status } = await page.evaluate(async (path) => {
    const started = performance.now();
    const { status } = await window.loupe.fetch(path, {
      method: "POST",
      body: '{"update": {"distance": 123.45}}',
    });
    return { ms: performance.now() - started, status };
  }, `${table}/${id}/-/update`);
  assert.equal(status, 200);
  return ms;
}

export async function writing({ withTab }) {
  const measure = (rows) =>
    medians(() =>
      withTab(async (tab) => {
        const table = await tab.pickAndSettle(tripsDatabase(rows), "trips", true);
        const times = [];
        for (let n = 1; n <= UPDATES; n++) times.push(await update(tab, table, (n * rows) / UPDATES));
        assert.equal((await tab.fetch(`${table}/${rows}.json`)).json.rows[0].distance, 123.45);
        return { first: times[0], next: median(times.slice(1)), memory: await tab.peakMegabytes() };
      }),
    );
  const [small, large] = [await measure(MILLION / 10), await measure(10 * MILLION)];
  reportRatio("The first update to a 1 GB file", large.first, "10 MB", small.first, 2);
  reportRatio("The next ones", large.next, "10 MB", small.next, 2);
  const { memory } = await medians(() =>
    withTab(async (tab) => {
      await tab.pickAndSettle(tripsDatabase(10 * MILLION));
      return { memory: await tab.peakMegabytes() };
    }),
  );
  const inMb = (count) => `${Math.round(count)} MB`;
  const ratio = large.memory / memory;
  report(
    "Their memory",
    inMb(large.memory),
    `Opening and counting it: ${inMb(memory)}`,
    `${ratio.toFixed(2)}x`,
    "1x",
    ratio <= 1,
  );
}

export async function afterWriting({ withTab }) {
  const { cold, after } = await medians(() =>
    withTab(async (tab) => {
      const table = await tab.pickAndSettle(tripsDatabase(MILLION));
      const facets = (query) =>
        tab.fetch(`${table}.json?_facet=borough&_facet=payment&_facet=passengers&_size=0${query}`);
      const cold = (await facets("")).ms;
      await update(tab, table, 1);
      return { cold, after: (await facets("&borough=Queens")).ms };
    }),
  );
  reportRatio("Three facets after an update to another column", after, "Their first use", cold, 0.25);
}

export async function adding({ withTab }) {
  const small = tripsCsv(2000);
  const add = async ({ page }) => {
    await page.evaluate(() => {
      const isShown = () =>
        location.hash === "#/data/trips-2000" &&
        document.querySelector("h1")?.textContent.includes("trips-2000");
      window.added = window.painted(() => isShown() && window.states.rows());
    });
    await page.locator("input[type=file]").first().setInputFiles(small);
    return page.evaluate(async () => (await window.added) - window.pickedAt);
  };
  const { alone, beside } = await medians(async () => ({
    alone: await withTab(async (tab) => (await tab.page.locator(".drop-zone").waitFor(), add(tab))),
    beside: await withTab(async (tab) => {
      await tab.pick(tripsCsv(MILLION));
      await tab.page.waitForTimeout(5000);
      return add(tab);
    }),
  }));
  reportRatio("A 200 KB CSV added to an import of 100 MB", beside, "Alone", alone, 2);
}
