import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { columnType, SEEDED, sqlValue } from "../../testing/arbitraries";
import { buildDatabase } from "../../testing/databases";
import { museumInstance, TestInstance } from "../../testing/instances";
import { pairFor } from "../table/filters";
import { OPERATORS } from "../table/operators";
import { select } from "../table/selection";
import { ColumnCache } from "./column-cache";
import { profileColumn } from "./profile";
import { summarize } from "./summary";

const table = fc.record({
  types: fc.tuple(columnType, columnType),
  rows: fc.array(fc.tuple(fc.constantFrom(1, 1, 1, 5), sqlValue, sqlValue), {
    minLength: 1,
    maxLength: 40,
    size: "max",
  }),
});

function build({ types: [a, b], rows }) {
  let rowid = -10;
  const withRowids = rows.map(([gap, ...values]) => [BigInt((rowid += gap)), ...values]);
  return buildDatabase(`create table t (a ${a}, b ${b})`, {
    "insert into t (rowid, a, b) values (?, ?, ?)": withRowids,
  });
}

function cachingInstance(bytes, options = {}) {
  const site = new TestInstance({ d: bytes });
  site.instance.columnCache = new ColumnCache({ smallRowCount: 0, chunkRows: 8, ...options });
  return site;
}

const FACETS = "_facet=a&_facet=b&_facet_array=a&_facet_date=b&_size=0&_extra=count";

test("a facet value's count is the number of rows behind its link", async () => {
  const property = fc.asyncProperty(table, fc.constantFrom(3, 50), async (spec, size) => {
    const site = new TestInstance({ d: await build(spec) });
    const { results } = (await site.json(`/d/t.json?${FACETS}&_facet_size=${size}`)).facet_results;
    expect(Object.keys(results)).toHaveLength(4);
    for (const { count, toggle_url } of Object.values(results).flatMap((facet) => facet.results)) {
      expect((await site.json(`${toggle_url}&_nofacet=1`)).count, toggle_url).toBe(count);
    }
  });
  await fc.assert(property, { ...SEEDED, numRuns: 200 });
});

test("the column cache answers exactly as SQL does", async () => {
  const filter = fc.oneof(
    {
      weight: 8,
      arbitrary: fc
        .tuple(fc.constantFrom("a", "b", "rowid"), fc.constantFrom(...OPERATORS), sqlValue)
        .map(([column, { key }, value]) => [`${column}__${key}`, pairFor(column, value)[1]]),
    },
    fc.constantFrom(["_where", "a > b"], ["_where", "rowid % 2"], ["_search", "a"]),
  );
  const requests = fc.array(fc.array(filter, { maxLength: 2 }), { minLength: 4, maxLength: 4 });
  const property = fc.asyncProperty(table, requests, async (spec, filterSets) => {
    const bytes = await build(spec);
    const [plain, caching] = [new TestInstance({ d: bytes }), cachingInstance(bytes)];
    for (const filters of [[], ...filterSets]) {
      const href = `/d/t.json?${FACETS}&_facet_size=6&${new URLSearchParams(filters)}`;
      expect((await caching.get(href)).text, href).toBe((await plain.get(href)).text);
    }
    expect(plain.instance.columnCache.heldBytes).toBe(0);
    expect(caching.instance.columnCache.heldBytes).toBeGreaterThan(0);
  });
  await fc.assert(property, { ...SEEDED, numRuns: 400 });
});

describe("on a large table", async () => {
  const bytes = await buildDatabase(`create table t (id integer primary key, few, some, each, indexed);
    with recursive n(i) as (select 1 union all select i + 1 from n where i < 70000)
    insert into t select i, i % 3, 'v' || (i % 5000), 'row ' || i, i % 700 from n; create index by_indexed on t (indexed)`);
  const plain = cachingInstance(bytes, { smallRowCount: 1e6 });
  const same = async (site, query) => {
    const href = `/d/t.json?_size=0&_extra=count&${query}`;
    expect((await site.get(href)).text).toBe((await plain.get(href)).text);
  };

  test("a column with too many values falls back to SQL, as a facet and as a filter", async () => {
    const site = new TestInstance({ d: bytes });
    await same(site, "_facet=each&_facet=some&few=1");
    await same(site, "_facet=few&each__endswith=77");
    expect(site.instance.columnCache.heldBytes).toBeLessThan(1e6);
  });

  test("an index is used in place of the cache", async () => {
    const site = new TestInstance({ d: bytes });
    await same(site, "_facet=few&indexed=3");
    await same(site, "_facet=indexed");
    expect(site.instance.columnCache.heldBytes).toBe(0);
  });

  test("the cache stays within its budget", async () => {
    const site = cachingInstance(bytes, { chunkRows: 4096, budgetBytes: 200_000 });
    for (const query of ["_facet=few", "_facet_date=few", "_facet=some", "_facet=few&some=v1"]) {
      await same(site, query);
      expect(site.instance.columnCache.heldBytes).toBeLessThanOrEqual(200_000);
    }
  });

  test("a cancelled read resumes, and joins a column that starts later", async () => {
    const site = cachingInstance(bytes, { chunkRows: 4096 });
    const request = site.request("/d/t?_facet=few");
    let pauses = 0;
    Object.assign(request, {
      job: {
        watch() {},
        pause: async () => (++pauses === 3 ? AbortSignal.abort().throwIfAborted() : undefined),
      },
    });
    await expect(summarize(await select(request), () => {})).rejects.toThrow("aborted");
    await same(site, "_facet=few&_facet=some&id__gt=5");
  });
});

test("a facet that runs out of time is listed, and the rows still come", async () => {
  const bytes =
    await buildDatabase(`create table t (a, b); with recursive n(i) as (select 1 union all select i + 1 from n where i < 300000)
    insert into t select i, printf('%0100d', i) from n`);
  const json = await new TestInstance({ d: bytes }, { settings: { facet_time_limit_ms: 1 } }).json(
    "/d/t.json?_facet=b&_size=1",
  );
  expect(json.facet_results).toEqual({ results: {}, timed_out: ["b"] });
  expect(json.rows).toHaveLength(1);
});

test("a profile describes the filtered rows", async () => {
  const site = museumInstance();
  const profile = async (href, column) => profileColumn(await select(site.request(href)), column);
  const height = await profile("/museum/objects", "height");
  expect(height).toMatchObject({ rows: 240, nulls: 18, distinct: 40, least: 0, most: 9.75 });
  expect(height.histogram.counts.reduce((a, b) => a + b)).toBe(222);
  expect(await profile("/museum/donors?gift__gt=250", "city")).toMatchObject({
    rows: 4,
    common: [
      { value: "Ghent", count: 2 },
      { value: "Leith", count: 2 },
    ],
  });
  expect(await profile("/museum/oddities", "whole")).toMatchObject({
    least: -(2n ** 63n),
    most: 2n ** 63n - 1n,
  });
});
