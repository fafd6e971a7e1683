import fc from "fast-check";
import { expect, test } from "vitest";
import { columnType, SEEDED, sqlValue } from "../../testing/arbitraries";
import { buildDatabase } from "../../testing/databases";
import { museumInstance, TestInstance } from "../../testing/instances";
import { select } from "../table/selection";
import { profileColumn } from "./profile";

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

test("a facet that runs out of time is listed, and the rows still come", async () => {
  const bytes =
    await buildDatabase(`create table t (a, b); with recursive n(i) as (select 1 union all select i + 1 from n where i < 300000)
    insert into t select i, printf('%0100d', i) from n`);
  const json = await new TestInstance({ d: bytes }, { settings: { facet_time_limit_ms: 1 } }, {}).json(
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
