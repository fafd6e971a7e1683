import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { columnType, SEEDED, sqlValue } from "../../testing/arbitraries";
import { buildDatabase } from "../../testing/databases";
import { EAGER_STORE, museumInstance, TestInstance } from "../../testing/instances";
import { select } from "../table/selection";
import { Href } from "../addresses/href";
import { Choices } from "./choices";
import { sampleOf } from "./columns/verdict";
import { TableCounts } from "./table-facets";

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

async function compared(site, href) {
  const counts = new TableCounts(await select(site.request(String(href))));
  const { value, problem } = await counts.compared(counts.facets.at(-1));
  expect(problem).toBeUndefined();
  return { ...value, choices: new Choices(Href.parse(String(href)), value.choosable) };
}

const countOf = async (site, href) =>
  (
    await site.json(
      Href.parse(String(href))
        .withFormat("json")
        .add("_extra", "count")
        .add("_nofacet", "1")
        .add("_size", "0")
        .toString(),
    )
  ).count;

test("on the page, the rows behind a link are those of the values chosen, or all but those left out", async () => {
  const property = fc.asyncProperty(
    table,
    fc.constantFrom("_facet=a", "_facet=a&_facet_size=2", "_facet=a&b__notnull=1", "_facet_date=a"),
    fc.constantFrom(undefined, EAGER_STORE),
    fc.array(fc.tuple(fc.boolean(), fc.nat()), { minLength: 1, maxLength: 4 }),
    async (spec, query, store, clicks) => {
      const site = new TestInstance({ d: await build(spec) }, {}, store);
      let href = `/d/t?${query}`;
      const total = await countOf(site, href);
      const first = await compared(site, href);
      for (const [leavesOut, place] of clicks) {
        const before = await compared(site, href);
        const offered = [...before.values.map(({ value }) => value), ...(before.nulls ? [null] : [])];
        if (offered.length === 0) return;
        const value = offered[place % offered.length];
        const was = before.choices.stateOf(value);
        const without = leavesOut && was !== "left out" && before.choices.leavingOut(value);
        href = without || before.choices.toggled(value);

        const { values, nulls, choices } = await compared(site, href);
        expect(choices.stateOf(value), String(href)).toBe(without ? "left out" : was ? undefined : "chosen");
        expect(values).toEqual(expect.arrayContaining(first.values));
        const lines = [...values, { value: null, count: nulls }];
        const sum = (state) =>
          lines.reduce((all, one) => all + (choices.stateOf(one.value) === state ? one.count : 0), 0);
        expect(await countOf(site, href), String(href)).toBe(sum("chosen") || total - sum("left out"));
      }
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 150 });
});

const PETS = `create table owners (id integer primary key, name text);
  insert into owners values (1, 'Zoë'), (2, 'Abe');
  create table t (kind text, tags text, at integer, owner references owners (id));
  insert into t values ('cat', '["a","b"]', 1700000000, 1), ('cat', '["b"]', 1700000001, 1),
    ('dog, big', '["c"]', 1700090000, 2), ('eel', null, 1700190000, 2), (null, '["a"]', null, 2)`;

test.each([
  ["_facet=kind", ["cat", "dog, big"], 'kind__in=["cat","dog, big"]', 3, 2],
  ["_facet_array=tags", ["a", "c"], 'tags__arrayin=["a","c"]', 3, 2],
  ["_facet_date=at", ["2023-11-14", "2023-11-17"], 'at__datein=["2023-11-14","2023-11-17"]', 3, 2],
])(
  "%s takes several values, and leaving them out keeps the blanks",
  async (query, values, filter, chosen, rest) => {
    const site = new TestInstance({ d: await buildDatabase(PETS) });
    let [among, without] = [`/d/t?${query}`, `/d/t?${query}`];
    for (const value of values) {
      among = (await compared(site, among)).choices.toggled(value);
      without = (await compared(site, without)).choices.leavingOut(value);
    }
    expect(among.pairs.at(-1).join("=")).toBe(filter);
    expect([await countOf(site, among), await countOf(site, without)]).toEqual([chosen, rest]);
  },
);

test("a chosen value stays listed when it is rare, or has no rows", async () => {
  const site = new TestInstance({ d: await buildDatabase(PETS) });
  const { values } = await compared(site, "/d/t?_facet=kind&_facet_size=1&kind__in=eel,yak");
  expect(values.map(({ value, count }) => [value, count])).toEqual([
    ["eel", 1],
    ["yak", 0],
    ["cat", 2],
  ]);
});

test("in JSON, a facet still follows its own filter", async () => {
  const { results } = (await museumInstance().json("/museum/objects.json?_facet=kind&kind=textile"))
    .facet_results;
  expect(results.kind.results).toMatchObject([{ value: "textile", count: 30, selected: true }]);
});

test("a search finds values beyond those shown, by label and without accents", async () => {
  const many = `create table many (name text, owner references owners (id));
    with recursive n(i) as (select 3 union all select i + 1 from n where i < 6000) insert into owners select i, 'owner ' || i from n;
    insert into many select 'n' || id, id from owners; insert into many values ('50% it''s', 5999), ('50% it''s', 1)`;
  const site = new TestInstance({ d: await buildDatabase(`${PETS}; ${many}`) });
  const search = async (table, column, text) => {
    const counts = new TableCounts(await select(site.request(`/d/${table}?_facet=${column}&_facet_size=1`)));
    return (await counts.search(`column:${column}`, text)).values.map(({ label, count }) => [label, count]);
  };
  expect(await search("t", "owner", "ZOE")).toEqual([["Zoë", 2]]);
  expect(await search("many", "name", "n5998")).toEqual([["n5998", 1]]);
  expect(await search("many", "name", "% it'")).toEqual([["50% it's", 2]]);
  expect(await search("many", "owner", "owner 5998")).toEqual([["owner 5998", 1]]);
});

test("columns that are judged together share one reading of the table's sample", async () => {
  const selection = await select(museumInstance().request("/museum/objects"));
  const each = vi.spyOn(selection.database.connection, "each");
  await Promise.all(selection.table.shown.map((column) => sampleOf(selection, column)));
  const statements = each.mock.calls.map(([{ sql }]) => sql);
  expect(statements.length).toBeGreaterThan(0);
  expect(statements).toEqual([...new Set(statements)]);
});
