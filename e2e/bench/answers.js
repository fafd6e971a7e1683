import assert from "node:assert";
import { loadDuckDb, nativeQueries } from "./peers.js";
import { medians, reportRatio, RUNS } from "./report.js";
import { ARTICLES, TRIPS } from "./tables.js";

// Each is timed to `loupe.fetch`'s JSON, since the peers draw nothing. No filter is used twice.

/** For each kind of work, the nth request and the peers' statements for it. The first value of the first is checked. */
function workOn({ name, category, second, amount, time, withFacets, summarySql, searched }) {
  const one = (n) => category.values[n % 7];
  const price = (n) => (3.01 + n).toFixed(2);
  const day = (n) => new Date(Date.UTC(2024, 0, 1 + n)).toISOString().slice(0, 10);
  const summary = (query, where) => [
    `.json?${query}&${withFacets}&_size=0&_extra=count`,
    summarySql(where),
    (json) => json.count,
  ];
  const page = (query, where, order) => [
    `.json?${query}`,
    [`select * from ${name} where ${where} order by ${order} limit 101`],
    (json) => json.rows[0]?.id ?? 0,
  ];
  const averages = (n) =>
    `select count(*), ${category.name}, ${second.name}, avg(${amount}) from ${name} where ${amount} > ${price(n)} group by 2, 3 order by 2, 3 nulls first`;
  return {
    sort: (n) =>
      page(
        `${category.name}=${one(n)}&${amount}__lt=${93 - n}&_sort_desc=${amount}`,
        `${category.name} = '${one(n)}' and ${amount} < ${93 - n}`,
        `${amount} desc, id`,
      ),
    rare: (n) =>
      page(
        `${amount}=${price(n)}&${category.name}=${one(n)}&${second.name}=${second.value}`,
        `${amount} = ${price(n)} and ${category.name} = '${one(n)}' and ${second.name} = '${second.value}'`,
        "id",
      ),
    latest: () => page(`_sort_desc=${time}`, "true", `${time} desc, id`),
    range: (n) =>
      summary(
        `${time}__gte=${day(n)}&${time}__lt=${day(n + 30)}`,
        `${time} >= '${day(n)}' and ${time} < '${day(n + 30)}'`,
      ),
    faceted: (n) =>
      summary(
        `passengers__gt=${n % 4}&borough__not=${one(n)}`,
        `passengers > ${n % 4} and borough != '${one(n)}'`,
      ),
    varied: (n) => summary(`${amount}__gt=${10 + n}.555`, `${amount} > ${10 + n}.555`),
    grouped: (n) => [
      `.json?_group=${category.name}&_group=${second.name}&_agg=count&_agg=avg:${amount}&${amount}__gt=${price(n)}`,
      [averages(n)],
      (json) => json.rows[0].count,
    ],
    sql: (n) => [
      `/../-/query.json?_shape=arrays&sql=${encodeURIComponent(averages(n))}`,
      [averages(n)],
      (json) => json.rows[0][0],
    ],
    search: (n) =>
      page(`_search=zebra${n}`, searched.map((column) => `${column} like '%zebra${n}%'`).join(" or "), "id"),
  };
}

export async function compare(tab, path, [query, statements, pick], peers) {
  const { ms, json } = await tab.fetch((path + query).replace(/\/[^/]+\/\.\./, ""));
  const times = { ours: ms };
  for (const [name, peer] of Object.entries(peers)) {
    const theirs = peer(statements);
    assert.equal(pick(json), theirs.count, `${query} against ${name}`);
    times[name] = theirs.ms;
  }
  return times;
}

const labelled = (words, table) => (table === TRIPS ? words : `${words}, \`${table.name}\``);

export async function cold({ withTab }) {
  for (const table of [TRIPS, ARTICLES]) {
    const peers = { sqlite3: (statements) => nativeQueries(table.database(), statements) };
    const kinds = {
      sort: "First sort of a filter",
      rare: "First rare filter",
      latest: "First sort by a time",
    };
    const samples = Object.fromEntries(Object.keys(kinds).map((kind) => [kind, []]));
    // The first two use the same columns, so each needs a tab of its own.
    for (let n = 0; n < RUNS; n++)
      for (const together of [["sort", "latest"], ["rare"]])
        await withTab(async (tab) => {
          const path = await tab.pickAndSettle(table.database(), table.name);
          for (const kind of together)
            samples[kind].push(await compare(tab, path, workOn(table)[kind](n), peers));
        });
    for (const [kind, words] of Object.entries(kinds)) {
      const { ours, sqlite3 } = await medians((n) => samples[kind][n]);
      reportRatio(labelled(`${words}, its columns unread`, table), ours, "sqlite3", sqlite3, 2);
    }
  }
}

const WARM = {
  sort: ["Sort of a filter", { sqlite3: 1 / 3, "DuckDB-Wasm": 1 }],
  rare: ["Rare filter", { sqlite3: 1 / 3, "DuckDB-Wasm": 1 }],
  range: ["A month, with count and four facets", { sqlite3: 1 / 3, "DuckDB-Wasm": 1 }],
  faceted: ["Count and four facets, filtered by those", { "DuckDB-Wasm": 0.2 }, TRIPS],
  varied: ["The same, filtered by a column of 9,000 values", { "DuckDB-Wasm": 0.2 }, TRIPS],
  grouped: ["Grouped average", { "DuckDB-Wasm": 1 / 3 }],
  sql: ["The same in hand-written SQL", { sqlite3: 2 }],
  search: ["A search with no index and no match", { sqlite3: 2 }],
};

export async function warm({ withTab }) {
  for (const table of [TRIPS, ARTICLES]) {
    const all = {
      sqlite3: (statements) => nativeQueries(table.database(), statements),
      "DuckDB-Wasm": await loadDuckDb(table.csv(), table.name),
    };
    await withTab(async (tab) => {
      const path = await tab.pickAndSettle(table.database(), table.name);
      for (const [kind, [words, goals, only = table]] of Object.entries(WARM)) {
        if (only !== table) continue;
        const peers = Object.fromEntries(Object.keys(goals).map((name) => [name, all[name]]));
        const measure = (n) => compare(tab, path, workOn(table)[kind](n), peers);
        await measure(27);
        const times = await medians(measure, "DuckDB-Wasm" in goals ? 2 * RUNS + 1 : RUNS);
        for (const [name, goal] of Object.entries(goals))
          reportRatio(labelled(words, table), times.ours, name, times[name], goal);
      }
    });
  }
}
