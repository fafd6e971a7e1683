import assert from "node:assert";
import { existsSync, readFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { gzipSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { launchOptions } from "../support/chromium.js";
import { Host } from "../support/host.js";
import { FOLDER, installPeers, tripsCsv, tripsDatabase } from "./inputs.js";
import { FACETS, loadDuckDb, nativeImport, nativeQueries, pyodideBoot, summarySql } from "./peers.js";
import { Tab } from "./tab.js";

const RUNS = Number(process.env.RUNS ?? 5);
const MILLION = 1_000_000;
const WITH_FACETS = FACETS.map((column) => `_facet=${column}`).join("&");
const BOROUGHS = ["North", "South", "East", "West", "Harbour", "Old Town", "Airport"];

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
const ms = (value) => `${value < 20 ? value.toFixed(1) : Math.round(value).toLocaleString("en")} ms`;

/** Runs `measure` several times, and gives the median of each number that it returns. */
async function medians(measure, runs = RUNS) {
  const samples = [];
  for (let run = 0; run < runs; run++) samples.push(await measure(run));
  return Object.fromEntries(
    Object.keys(samples[0]).map((key) => [key, median(samples.map((sample) => sample[key]))]),
  );
}

function report(work, ours, against, result, goal, isMet) {
  console.log(`| ${[work, ours, against, result, goal, isMet ? "met" : "**missed**"].join(" | ")} |`);
}

function reportRatio(work, ours, name, theirs, goal) {
  report(
    work,
    ms(ours),
    `${name}: ${ms(theirs)}`,
    `${(ours / theirs).toPrecision(2)}x`,
    `${goal}x`,
    ours / theirs <= goal,
  );
}

/** A time counts only if the answer was whole, and the same as the peer's. */
function checked(ours, theirs) {
  assert.deepEqual([ours.count, ours.facets], [theirs.count, FACETS.length]);
  return { ours: ours.ms, theirs: theirs.ms, rows: ours.rowsMs };
}

async function withTab(use, address = "") {
  const tab = await Tab.open(browser, host.url + address);
  const result = await use(tab);
  await tab.close();
  return result;
}

const SCENARIOS = {
  async start() {
    tripsDatabase(10_000);
    const { ours, theirs, bytes } = await medians(async () => {
      host.log = [];
      const loupe = await withTab(async ({ page }) => {
        const painted = await page.evaluate(() => window.firstRows);
        const paintedAt = painted + (await page.evaluate(() => performance.timeOrigin));
        const asked = host.log.filter(({ at }) => at <= paintedAt);
        const files = [...new Set(asked.map(({ name }) => `dist/${name}`))].filter(existsSync);
        return {
          ours: painted,
          bytes: files.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0),
        };
      }, "?url=trips-10000.db#/trips-10000/trips");
      return { ...loupe, theirs: await pyodideBoot(browser, host) };
    });
    reportRatio("Empty cache, link to first rows, 1 MB", ours, "Pyodide's boot", theirs, 0.1);
    report(
      "Bytes to get there, gzipped",
      `${Math.round(bytes / 1000)} KB`,
      "",
      "",
      "450 KB",
      bytes <= 450_000,
    );
  },

  async drop() {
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
  },

  async first() {
    const measure = (rows, runs) => {
      const database = tripsDatabase(rows);
      return medians(async () => {
        const theirs = nativeQueries(database, summarySql("passengers > 2"));
        return withTab(async (tab) => {
          const href = `${await tab.pickAndSettle(database)}?passengers__gt=2&${WITH_FACETS}`;
          return { ...checked(await tab.visit({ href }), theirs), memory: await tab.peakMegabytes() };
        });
      }, runs);
    };
    const one = await measure(MILLION, RUNS);
    reportRatio("First count and four facets, 1,000,000 rows", one.ours, "sqlite3", one.theirs, 1);
    report("Its rows on screen", ms(one.rows), "", "", "before the facets", one.rows < one.ours);
    const ten = await measure(10 * MILLION, Math.min(RUNS, 3));
    reportRatio("The same, 10,000,000 rows", ten.ours, "1,000,000 rows", one.ours, 12);
    report("Its memory", `${Math.round(ten.memory)} MB`, "", "", "1,000 MB", ten.memory < 1000);
  },

  async refilter() {
    const duckDb = await loadDuckDb(tripsCsv(MILLION));
    const series = {
      "faceted columns": (n) => [
        `passengers__gt=${n % 4}&borough__not=${BOROUGHS[n % 7]}`,
        `passengers > ${n % 4} and borough != '${BOROUGHS[n % 7]}'`,
      ],
      "a column of 9,000 values": (n) => [`fare__gt=${10 + n}.555`, `fare > ${10 + n}.555`],
    };
    await withTab(async (tab) => {
      const table = await tab.pickAndSettle(tripsDatabase(MILLION));
      for (const [name, filter] of Object.entries(series)) {
        const measure = async (n) => {
          const [query, where] = filter(n);
          return checked(
            await tab.fetch(`${table}.json?${query}&${WITH_FACETS}&_size=0&_extra=count`),
            duckDb(where),
          );
        };
        await measure(27);
        const { ours, theirs } = await medians(measure, 21);
        reportRatio(`The same after a new filter on ${name}`, ours, "DuckDB-Wasm", theirs, 0.2);
      }
    });
  },

  async click() {
    const database = tripsDatabase(MILLION);
    await withTab(async (tab) => {
      const href = `${await tab.pickAndSettle(database)}?passengers__gt=2&${WITH_FACETS}`;
      const { ours, theirs } = await medians(async (n) => {
        await tab.visit({ href });
        const click = `.facet-borough a[href$="borough=${BOROUGHS[n].replace(" ", "+")}"]`;
        const where = `passengers > 2 and borough = '${BOROUGHS[n]}'`;
        const native = nativeQueries(database, [
          ...summarySql(where),
          `select * from trips where ${where} order by id limit 101`,
        ]);
        return checked(await tab.visit({ click }), native);
      }, BOROUGHS.length);
      reportRatio("Click on a facet value to the repainted page", ours, "sqlite3", theirs, 0.1);
    });
  },

  async paging() {
    await withTab(async (tab) => {
      const table = await tab.pickAndSettle(tripsDatabase(MILLION));
      const rowsAt = async (query) => (await tab.visit({ href: `${table}?_nosuggest=1${query}` })).rowsMs;
      const { first, last } = await medians(
        async () => ({ first: await rowsAt(""), last: await rowsAt(`&_next=${MILLION - 100}`) }),
        11,
      );
      reportRatio("The last page", last, "the first", first, 1.5);
    });
  },

  async import() {
    const csv = tripsCsv(MILLION);
    const { ours, theirs } = await medians(async () => ({
      theirs: nativeImport(csv),
      ours: await withTab((tab) => tab.pick(csv)),
    }));
    reportRatio("A 100 MB CSV, dropped, to first rows", ours, "sqlite3's .import", theirs, 2);
  },
};

installPeers();
const host = await Host.start("dist", FOLDER);
const browser = await chromium.launch(launchOptions);
console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Chromium ${browser.version()}\n`,
);
console.log("| Work | Loupe | Against | Ratio | Goal | |\n| --- | --- | --- | --- | --- | --- |");
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SCENARIOS))
  await SCENARIOS[name]();
report(
  "Longest main-thread task in all of it",
  Tab.longestTask ? ms(Tab.longestTask) : "under 50 ms",
  "",
  "",
  "100 ms",
  Tab.longestTask <= 100,
);
await browser.close();
await host.stop();
