import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { FOLDER, tripsDatabase } from "./inputs.js";
import { duckDbOnParquet } from "./parquet-peer.js";
import { medians, MILLION, ms, report, reportLimit, reportRatio, RUNS } from "./report.js";
import { SlowHost } from "./slow-host.js";
import { settle, Tab } from "./tab.js";
import { TRIPS } from "./tables.js";

const PROTOCOLS = ["HTTP/2", "HTTP/1.1"];
const VIEWS = {
  "a facet's value": { query: "?borough=East", where: "borough = 'East'", order: "id" },
  "a sort": { query: "?_sort_desc=fare", where: "true", order: "fare desc, id" },
  // A bare sort's first page is worked out when the site is published, and this one's is not.
  "a sort, with another page size": {
    query: "?_sort_desc=fare&_size=99",
    where: "true",
    order: "fare desc, id",
  },
  "a search": { query: "?_search=gate+499", where: "note like '% gate 499'", order: "id" },
};
const FIRST_VIEW = { query: "", where: "true", order: "id" };
const CLICK = { selector: '.facet-payment a[href$="payment=cash"]', where: "payment = 'cash'" };

const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
const reportWithNoGoal = (work, ours, against = "", ratio = "") =>
  console.log(`| ${[work, ours, against, ratio].join(" | ")} | | |`);
const isData = (name) => name.startsWith("-/");

const publishedNames = new Set();

const publish = (rows) => publishSite(rows, tripsDatabase(rows), "--fts", "trips:note");

/** Published afresh in each run, since a site carries the app. */
export function publishSite(name, database, ...options) {
  const folder = join(FOLDER, `published-${name}`);
  if (publishedNames.has(name)) return join(folder, "site");
  publishedNames.add(name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  symlinkSync(database, join(folder, "trips.db"));
  const metadata = { databases: { trips: { tables: { trips: { facets: TRIPS.facets } } } } };
  writeFileSync(join(folder, "metadata.json"), JSON.stringify(metadata));
  const args = [..."publish trips.db -m metadata.json -o site".split(" "), ...options];
  execFileSync(process.execPath, [resolve("lib/loupe.js"), ...args], {
    cwd: folder,
    stdio: ["ignore", 2, 2],
  });
  return join(folder, "site");
}

const truths = new Map();

/** What sqlite3 says that the page must show. */
function truthOf(rows, { where, order }) {
  const sql = `select count(*) from trips where ${where}; select id from trips where ${where} order by ${order} limit 1;
    select count(*) from trips where ${where} and passengers = 3`;
  const ask = () => execFileSync("sqlite3", [tripsDatabase(rows), sql], { encoding: "utf8" });
  if (!truths.has(rows + sql)) truths.set(rows + sql, ask().trim().split("\n").map(Number));
  return truths.get(rows + sql);
}

/** A time counts only if the count, the first row and a facet's count are exact, and all four facets show. */
async function assertShows(page, truth) {
  const shown = await page.evaluate(() => {
    const numberIn = (text) => Number(text.replace(/\D/g, ""));
    const three = document.querySelector('.facet-passengers a[href*="passengers=3"]').closest("li");
    return [
      numberIn(document.querySelector(".row-count").textContent),
      numberIn(window.states.rows()),
      numberIn(three.textContent.trim().slice(1)),
      document.querySelectorAll(".facet-info ul").length,
    ];
  });
  assert.deepEqual(shown, [...truth, TRIPS.facets.length]);
}

/** From an empty cache until the rows, the count and the facets are painted. */
async function visit(browser, host, rows, view, click) {
  const truth = truthOf(rows, view);
  const context = await browser.newContext({
    ignoreHTTPSErrors: true,
    viewport: { width: 1280, height: 900 },
  });
  await context.addInitScript(() =>
    addEventListener("DOMContentLoaded", () => {
      const hasFacets = () => document.querySelectorAll(".facet-info ul").length >= 4;
      window.complete = window.painted(() => window.states.rows() && window.states.summary() && hasFacets());
    }),
  );
  host.log = [];
  const tab = await Tab.open(context, `${host.url}#/trips/trips${view.query}`);
  const time = await tab.page.evaluate(() => window.complete);
  const appBytes = host.bytesSent((name) => !isData(name));
  await assertShows(tab.page, truth);
  // What the sidebar goes on to fetch counts too.
  await tab.page.waitForTimeout(600);
  const result = { time, bytes: appBytes + host.bytesSent(isData), data: host.bytesSent(isData) };
  if (click) {
    const clicked = truthOf(rows, { ...view, where: `${view.where} and ${click.where}` });
    await settle();
    result.click = (await tab.visit({ click: click.selector })).ms;
    await assertShows(tab.page, clicked);
  }
  await tab.close();
  await context.close();
  return result;
}

export async function withHost(site, protocol, use) {
  const host = await SlowHost.start(site, protocol);
  await use(host).finally(() => host.stop());
}

/** A published million rows, at 50 ms and 50 Mbit/s. */
export async function published({ browser }) {
  const site = publish(MILLION);
  for (const protocol of PROTOCOLS) {
    await withHost(site, protocol, async (host) => {
      // The host compresses each of the app's files when it is first asked for.
      await visit(browser, host, MILLION, VIEWS["a search"]);
      const first = await medians(() => visit(browser, host, MILLION, FIRST_VIEW));
      reportWithNoGoal(`Published, ${protocol}: the first view`, ms(first.time));
      for (const [name, view] of Object.entries(VIEWS)) {
        const click = view === VIEWS["a facet's value"] ? CLICK : undefined;
        const ours = await medians(() => visit(browser, host, MILLION, view, click));
        reportRatio(`Published, ${protocol}: ${name}`, ours.time, "the first view", first.time, 3);
        report("Its bytes, with the app's", megabytes(ours.bytes), "", "", "6 MB", ours.bytes < 6e6);
        if (click) reportLimit("A further facet click", ours.click, 400, "ms");
      }
    });
  }
}

/** The same views of ten million rows. */
export async function publishedLarge({ browser }) {
  const results = [];
  for (const rows of [MILLION, 10 * MILLION]) {
    await withHost(publish(rows), PROTOCOLS[0], async (host) => {
      for (const view of Object.values(VIEWS)) results.push(await visit(browser, host, rows, view));
    });
  }
  for (const [i, name] of Object.keys(VIEWS).entries()) {
    const [one, ten] = [results[i], results[i + Object.keys(VIEWS).length]];
    const ratio = ten.data / one.data;
    const against = `1,000,000 rows: ${megabytes(one.data)}`;
    const ours = `${megabytes(ten.data)} in ${ms(ten.time)}`;
    report(`Published, 10,000,000 rows: ${name}`, ours, against, `${ratio.toFixed(1)}x`, "12x", ratio <= 12);
  }
}

/** The same answers from DuckDB-Wasm, which reads the table as Parquet from the same host. */
export async function publishedParquet({ browser }) {
  const site = publish(MILLION);
  const duckDb = await duckDbOnParquet(site, MILLION);
  await withHost(site, PROTOCOLS[0], async (host) => {
    await duckDb(browser, host, FIRST_VIEW);
    for (const [name, view] of Object.entries(VIEWS)) {
      const { ours, theirs, ourBytes, theirBytes, booted } = await medians(
        async () => {
          const loupe = await visit(browser, host, MILLION, view);
          const peer = await duckDb(browser, host, view);
          assert.deepEqual([peer.count, peer.firstId], truthOf(MILLION, view).slice(0, 2));
          return {
            ours: loupe.time,
            ourBytes: loupe.data,
            theirs: peer.ms,
            theirBytes: peer.data,
            booted: peer.bootMs,
          };
        },
        Math.min(RUNS, 3),
      );
      const against = `DuckDB-Wasm on Parquet: ${ms(theirs)} (${ms(booted)} to start), ${megabytes(theirBytes)} of data`;
      const work = `Published, ${PROTOCOLS[0]}: ${name}`;
      reportWithNoGoal(
        work,
        `${ms(ours)}, ${megabytes(ourBytes)} of data`,
        against,
        `${(ours / theirs).toPrecision(2)}x`,
      );
    }
  });
}
