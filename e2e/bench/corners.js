import assert from "node:assert";
import { compare } from "./answers.js";
import { cornerQuestions, withCorners } from "./corner-questions.js";
import { csvOf } from "./inputs.js";
import { loadDuckDb, nativeExport, nativeQueries } from "./peers.js";
import { publishSite, withHost } from "./published.js";
import { medians, ms, report, reportRatio, RUNS } from "./report.js";
import { Tab } from "./tab.js";
import { ARTICLES, TRIPS } from "./tables.js";

// Views, keys, formulas, pivots and exports. Each is timed to the end of `loupe.fetch`'s answer.

/** Each with its goal against sqlite3, when none of its columns has been read. */
export const FIRST = {
  viewSummary: ["First summary of a view", 1],
  joinSummary: ["First summary of a view that joins", 1],
  keySummary: ["First summary through a key to 300,000 rows", 1 / 3],
  arithmetic: ["First use of a formula over two columns", 1],
  functions: ["The same with iif() and round()", 1],
  pivot: ["First pivot by month and category", 0.5],
};
/** Each with the same question about the table, which it may take twice as long as. */
export const AS_THE_TABLE = {
  viewClick: ["Later facet click on a view", "tableClick"],
  joinClick: ["Later facet click on a view that joins", "tableClick"],
  resultClick: ["Later facet click on a query's result", "tableClick"],
  viewSummary: ["Later summary of a view", "tableSummary"],
  joinSummary: ["Later summary of a view that joins", "tableSummary"],
};
export const AS_DUCKDB = {
  formulaClick: "Later click on a formula",
  nestedClick: "Later click on a nested key",
  linkedClick: "Later click on a linked column",
  periodClick: "Later click on a period",
};
/** A first time takes a new tab, so there are fewer of them. */
export const FIRST_RUNS = Math.min(RUNS, 3);
const LATER_RUNS = 2 * RUNS + 1;

/** In a tab that has read the file and none of its columns. */
export function withFile(withTab, database, use) {
  return withTab(async (tab) => use(tab, (await tab.pickAndSettle(database)).replace(/\/[^/]*$/, "")));
}

const sqlite3On = (database) => ({ sqlite3: (statements) => nativeQueries(database, statements) });

/** Asks once with sqlite3 beside it, to check the answer, and then gives the medians of further questions. */
async function later(tab, path, question, database, peers = {}) {
  await compare(tab, path, question(LATER_RUNS), { ...sqlite3On(database), ...peers });
  return medians((n) => compare(tab, path, question(n), peers), LATER_RUNS);
}

export async function exported(tab, path, table, sort = "") {
  const before = await tab.peakMegabytes();
  const { time, bytes } = await tab.page.evaluate(async (href) => {
    const started = performance.now();
    const { size } = await (await window.loupe.fetch(href)).blob();
    return { time: performance.now() - started, bytes: size };
  }, `${path}/${table}.csv?_stream=on${sort}`);
  return { ours: time, bytes, growth: (await tab.peakMegabytes()) - before };
}

async function cornersOf(withTab, table) {
  const database = withCorners(table, table.database());
  const questions = cornerQuestions(table);
  const labelled = (words) => `${words}, \`${table.name}\``;
  for (const [kind, [words, goal]] of Object.entries(FIRST)) {
    const measure = (n) =>
      withFile(withTab, database, (tab, path) => compare(tab, path, questions[kind](n), sqlite3On(database)));
    const { ours, sqlite3 } = await medians(measure, FIRST_RUNS);
    reportRatio(labelled(words), ours, "sqlite3", sqlite3, goal);
  }
  const duckDb = await loadDuckDb(csvOf(database, table.name), table.name, {
    others: { people: csvOf(database, "people", "people") },
    time: table.time,
  });
  await withFile(withTab, database, async (tab, path) => {
    let unused = 0;
    for (const [kind, [words, same]] of Object.entries(AS_THE_TABLE)) {
      const ask = async (one, n, peers = {}) => (await compare(tab, path, questions[one](n), peers)).ours;
      for (const one of [same, kind]) await ask(one, unused++, sqlite3On(database));
      const times = await medians(
        async () => ({ ours: await ask(kind, unused), theirs: await ask(same, unused++) }),
        LATER_RUNS,
      );
      reportRatio(labelled(words), times.ours, "the table", times.theirs, 2);
    }
    for (const [kind, words] of Object.entries(AS_DUCKDB)) {
      const { ours, theirs } = await later(tab, path, questions[kind], database, { theirs: duckDb });
      reportRatio(labelled(words), ours, "DuckDB-Wasm", theirs, 1);
    }
    const times = await medians(async () => {
      const [{ ours, bytes }, theirs] = [
        await exported(tab, path, table.name),
        nativeExport(database, table.name),
      ];
      // sqlite3 quotes more of its cells.
      assert(Math.abs(bytes / theirs.bytes - 1) < 0.1);
      return { ours, theirs: theirs.ms };
    }, FIRST_RUNS);
    reportRatio(labelled("CSV export of every row"), times.ours, "sqlite3", times.theirs, 1.5);
  });
}

export const corners = ({ withTab }) => cornersOf(withTab, TRIPS);
export const cornersOfArticles = ({ withTab }) => cornersOf(withTab, ARTICLES);

/** The same questions of a published site, each first from an empty cache. */
export async function cornersPublished({ browser }) {
  const database = withCorners(TRIPS, TRIPS.database());
  const questions = cornerQuestions(TRIPS);
  const kinds = { ...FIRST, ...AS_THE_TABLE, ...AS_DUCKDB };
  await withHost(publishSite("corners", database), "HTTP/2", async (host) => {
    for (const [kind, described] of Object.entries({
      tableClick: "Later facet click on the table",
      ...kinds,
    })) {
      const context = await browser.newContext({ ignoreHTTPSErrors: true });
      const tab = await Tab.open(context, `${host.url}#/trips`);
      await tab.page.evaluate(() => window.loupe.ready);
      host.log = [];
      const first = await compare(tab, "/trips", questions[kind](LATER_RUNS), sqlite3On(database));
      const bytes = host.bytesSent((name) => name.startsWith("-/"));
      const { ours } = await medians((n) => compare(tab, "/trips", questions[kind](n), {}));
      const words = [described].flat()[0].replace(/^(First|Later) /, "");
      const firstUse = `first: ${ms(first.ours)}, ${(bytes / 1e6).toFixed(1)} MB`;
      report(`Published: ${words}`, ms(ours), firstUse, "", "400 ms, 6 MB", ours <= 400 && bytes < 6e6);
      await tab.close();
      await context.close();
    }
  });
}
