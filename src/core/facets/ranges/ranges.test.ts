import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED, sqlValue } from "../../../testing/arbitraries";
import { buildDatabase } from "../../../testing/databases";
import { EAGER_STORE, TestInstance } from "../../../testing/instances";
import { Href } from "../../addresses/href";
import { select } from "../../table/selection";
import { TableCounts, reportCounts, countDragStep } from "../table-facets";
import { between, withBounds } from "./bounds";

const countOf = async (site, href) =>
  (
    await site.json(
      `${Href.parse(String(href).replace(".json", "")).withFormat("json").add("_extra", "count")}&_nofacet=1&_size=0`,
    )
  ).count;
const total = (bins) => bins.reduce((sum, { count }) => sum + count, 0);

async function onPage(site, href) {
  const counts = new TableCounts(await select(site.request(String(href))));
  return counts.compared(counts.facets[0]);
}

async function siteOf(type, values, store?, name = "v") {
  const rows = values.map((value, i) => [value, BigInt(i % 3)]);
  const script = `create table t (${name} ${type}, third int); create view seen as select * from t`;
  return new TestInstance(
    { d: await buildDatabase(script, { "insert into t values (?, ?)": rows }) },
    {},
    store,
  );
}

/** Holds each bin, in JSON and on the page, to the rows behind its link. Gives the JSON's bins. */
async function checkBins(site, href, column) {
  const json = await site.json(href.replace("?", ".json?_size=0&"));
  const bins = json.facet_results.results[column].results;
  for (const [i, { from, count, toggle_url }] of bins.entries()) {
    if (i > 0) expect(from).toEqual(bins[i - 1].to);
    expect(await countOf(site, toggle_url), toggle_url).toBe(count);
  }
  const { whole, nulls, others } = (await onPage(site, href)).value;
  expect(total(whole?.bins ?? []) + nulls + others).toBe(await countOf(site, href));
  const linkOf = ({ from, to }) => withBounds(Href.parse(href), column, between(from, to));
  const tallest = whole?.bins.reduce((a, b) => (b.count > a.count ? b : a));
  const chosen = tallest && (await onPage(site, linkOf(tallest))).value;
  expect(chosen?.whole).toEqual(whole);
  for (const bin of [...(whole?.bins ?? []), ...(chosen?.detail?.bins ?? [])].filter(
    ({ count }) => count > 0,
  ))
    expect(await countOf(site, linkOf(bin)), String(linkOf(bin))).toBe(bin.count);
  return bins;
}

const some = (value) =>
  fc.array(fc.oneof({ weight: 8, arbitrary: value }, fc.constant(null)), { minLength: 3, maxLength: 30 });
const store = fc.constantFrom(undefined, EAGER_STORE);
const filter = fc.constantFrom("", "&third=1");

test("the bins of numbers hold every number, and each has the rows behind its link", async () => {
  const numbers = fc.oneof(
    some(fc.bigInt({ min: -20n, max: 2000n })),
    some(fc.integer({ min: -300, max: 300 }).map((n) => n / 100)),
    some(fc.constantFrom(0n, 0n, 0n, 0n, 0n, 0n, 3n, 70.5, 9_000_000n)),
    some(fc.bigInt({ min: 2n ** 63n - 9n, max: 2n ** 63n - 1n })),
    some(fc.double({ noNaN: true }).map((value) => value + 0)),
    some(fc.oneof(sqlValue, fc.integer(), fc.integer())),
  );
  const type = fc.constantFrom("", "int", "real", "numeric");
  const property = fc.asyncProperty(numbers, type, store, filter, async (values, declared, options, more) => {
    const site = await siteOf(
      declared,
      [
        5n,
        ...values,
        ...values.map(() => 1n).slice(0, values.filter((value) => typeof value === "string").length),
      ],
      options,
    );
    const bins = await checkBins(site, `/d/t?_facet_range=v${more}`, "v");
    const finite = encodeURIComponent("typeof(v) in ('integer', 'real') and abs(v + 0.0) < 9e999");
    expect(total(bins)).toBeGreaterThanOrEqual(await countOf(site, `/d/t?_where=${finite}${more}`));
  });
  await fc.assert(property, { ...SEEDED, numRuns: 120 });
});

const iso = (seconds) => new Date(seconds * 1000).toISOString();
const SPELLINGS = [
  ["text", (seconds) => iso(seconds)],
  ["datetime", (seconds) => iso(seconds).slice(0, 19).replace("T", " ")],
  [
    "text",
    (seconds) =>
      iso(seconds)
        .slice(0, 16)
        .replace("T", seconds % 2 ? " " : "T"),
  ],
  ["date", (seconds) => iso(seconds).slice(0, 10)],
  ["", (seconds) => iso(seconds).slice(0, 7)],
  ["text", (seconds) => `${iso(seconds).slice(0, 19).replace("T", " ")} -0700`],
  ["int", (seconds) => BigInt(seconds)],
  ["int", (seconds) => BigInt(seconds) * 1000n + 999n],
  ["real", (seconds) => seconds / 86_400 + 2_440_587.5],
  ["int", (seconds) => BigInt(iso(seconds).slice(0, 10).replaceAll("-", ""))],
] as const;

test("the bins of times hold every time, however it is written, and each has the rows behind its link", async () => {
  const times = fc
    .constantFrom(0, 100, 5000, 2e5, 4e6, 6e7, 9e8)
    .chain((span) => some(fc.integer({ min: 0, max: span })));
  const property = fc.asyncProperty(
    times,
    fc.constantFrom(...SPELLINGS),
    store,
    filter,
    async (offsets, [type, spell], options, more) => {
      const values = [0, ...offsets].map((offset) =>
        offset === null ? null : spell(1_703_980_790 + offset),
      );
      const site = await siteOf(type, values, options, "created");
      const href = `/d/t?_facet_range=created${more}`;
      const bins = await checkBins(site, href, "created");
      expect(total(bins)).toBe(await countOf(site, `${href}&created__notnull=1`));
      for (const { from } of bins) expect(from).toMatch(/^20\d\d-\d\d/);
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 120 });
});

async function binsOf(type, values, query = "") {
  const site = await siteOf(type, values);
  const { results } = (await site.json(`/d/t.json?_facet_range=v${query}`)).facet_results.results.v;
  return results.filter(({ count }) => count > 0).map(({ from, to, count }) => [from, to, count]);
}

test("the period suits the rows, and follows a filter", async () => {
  const values = [
    "1999-12-31 23:59",
    "2005-01-01 00:00",
    "2005-01-01 09:30",
    "2005-01-20 10:00",
    "2005-09-01 10:00",
  ];
  expect(await binsOf("text", values)).toEqual([
    ["1999-01-01", "2000-01-01", 1],
    ["2005-01-01", "2006-01-01", 4],
  ]);
  expect(await binsOf("text", values, "&v__gte=2005")).toEqual([
    ["2005-01-01", "2005-02-01", 3],
    ["2005-09-01", "2005-10-01", 1],
  ]);
  expect(await binsOf("text", values, "&v__startswith=2005-01")).toEqual([
    ["2005-01-01", "2005-01-02", 2],
    ["2005-01-20", "2005-01-21", 1],
  ]);
  expect(await binsOf("text", values, "&v__date=2005-01-01")).toEqual([
    ["2005-01-01", "2005-01-01 01:00", 1],
    ["2005-01-01 09:00", "2005-01-01 10:00", 1],
  ]);
});

test("what is no time is told apart, and the last year has an end", async () => {
  const values = ["0000-00-00", "2001-05-05", "2002-05-05", "2003-05-05", "9999-12-31", "unknown", null];
  const site = await siteOf("text", values);
  expect(total(await checkBins(site, "/d/t?_facet_range=v", "v"))).toBe(4);
  expect((await onPage(site, "/d/t?_facet_range=v")).value).toMatchObject({ nulls: 1, others: 2 });
});

test("amounts that are mostly small get widening bins", async () => {
  const values = [...Array(40).fill(0n), 30n, 700n, 800n, 7_000_000n];
  expect(await binsOf("int", values)).toEqual([
    [0, 1, 40],
    [20, 50, 1],
    [500, 1000, 2],
    [5_000_000, 10_000_000, 1],
  ]);
});

test("a view and a query's result have bins too", async () => {
  const site = await siteOf("real", [1.5, 2.5, 40, null]);
  expect(total(await checkBins(site, "/d/seen?_facet_range=v", "v"))).toBe(3);
  expect(
    total(await checkBins(site, "/d/-/result/select+v+~2A+2+as+twice+from+t?_facet_range=twice", "twice")),
  ).toBe(3);
});

test("a column of words is refused, and one with no values has no bins", async () => {
  const { status, text } = await (await siteOf("text", ["a", "b"])).get("/d/t.json?_facet_range=v");
  expect([status, text]).toEqual([400, expect.stringContaining("neither numbers nor times")]);
  expect(await binsOf("text", [null, ""])).toEqual([]);
});

test("a step of a drag, which the store answers bin by bin, has the counts that SQL gives its address", async () => {
  const script = `create table t (amount real, day text, kind text collate nocase, tags text);
    with recursive n(i) as (select 1 union all select i + 1 from n where i < 400)
    insert into t select iif(i % 9, i * 37 % 1000 / 8.0, null), date('2020-01-01', (i * 7 % 500) || ' days'),
      iif(i % 7, char(97 + i % 3), null), json_array('t' || (i % 4)) from n`;
  const d = await buildDatabase(script);
  const [stored, plain] = [new TestInstance({ d }, {}, EAGER_STORE), new TestInstance({ d })];
  const facets = "_facet=kind&_facet_array=tags&_facet_range=amount&_facet_range=day&_facet_size=2";
  const property = fc.asyncProperty(
    fc.constantFrom("amount", "day"),
    fc.constantFrom("", "&kind=a", "&tags__contains=1"),
    fc.nat(),
    fc.nat(),
    async (column, more, a, b) => {
      const { bins } = (await onPage(stored, `/d/t?_facet_range=${column}`)).value.whole;
      const [first, last] = [a % bins.length, b % bins.length].sort((x, y) => x - y);
      const href = String(
        withBounds(Href.parse(`/d/t?${facets}${more}`), column, between(bins[first].from, bins[last].to)),
      );
      const edges = [...bins.map(({ from }) => from), bins.at(-1).to];
      const expected = [];
      await reportCounts(await select(plain.request(href)), (part) => expected.push(part));
      for (const { outcome } of expected) delete outcome.value.detail;
      expect(await countDragStep(await select(stored.request(href)), { column, edges })).toEqual(expected);
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 40 });
});
