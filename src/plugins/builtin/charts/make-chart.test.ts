import { describe, expect, test } from "vitest";
import { select } from "../../../core/table/selection";
import { buildDatabase } from "../../../testing/databases";
import { EAGER_STORE, TestInstance } from "../../../testing/instances";
import { rowSetOf } from "../../row-questions";
import { namesIn, readWishes } from "./arguments";
import { choose, suitsSummary } from "./choice";
import { makeChart } from "./make-chart";
import { spansOf } from "./stack";

const upTo = (end: number) => `with recursive n(i) as (select 0 union all select i + 1 from n limit ${end})`;
const bytes = await buildDatabase(`
  create table gaps (day text, kind text, v real);
  insert into gaps values ('2024-05-01', 'a', 1), ('2024-05-01', 'b', 3), ('2024-05-02', 'a', 5),
    ('2024-05-03', 'a', 2), ('2024-05-06', 'b', 7), ('2024-05-07', 'a', 4);
  create table weekdays (n integer, weekday text, visits integer);
  insert into weekdays values (3, 'Wed', 50), (1, 'Mon', 30), (2, 'Tue', 10), (4, 'Thu', 20);
  create view in_order as select weekday, visits from weekdays, (select 1 union select 2) order by n;
  create table months (day text, at integer, amount integer, numeral text, props text);
  ${upTo(36)} insert into months select date('2022-01-15', i || ' months'), unixepoch('2022-01-15', i || ' months'),
    i + 1, i * 1.5, json_object('size', i % 2) from n where i != 5;
  create table owners (id integer primary key, name text);
  insert into owners values (1, 'Ann'), (2, 'Bo'), (3, 'Ann');
  create table pets (name text, kind text, owner_id integer references owners, weight real);
  ${upTo(300)} insert into pets select 'pet ' || (i % 100), 'kind ' || (i % 12), 1 + i % 3, i from n;
`);
const config = { databases: { d: { source: "A survey", tables: { pets: { units: { weight: "lb" } } } } } };

describe.each([
  ["SQL", undefined],
  ["the column store", EAGER_STORE],
])("a chart from %s", (_, store) => {
  const site = new TestInstance({ d: bytes }, config, store);

  async function chartAt(address: string) {
    const rows = rowSetOf(await select(site.request(`/d/${address}`)));
    const wishes = readWishes(new URLSearchParams(address.split("?")[1]));
    const about = await rows.describe(namesIn(wishes));
    expect(!about.summary || suitsSummary(wishes, about.summary)).toBe(true);
    const { choice, refusals } = choose(wishes, about);
    expect(refusals).toEqual([]);
    const chart = await makeChart({ rows, about }, choice);
    if (typeof chart === "string") throw new Error(chart);
    const values = chart.panes[0]!.data.map(({ value }) => value);
    return { ...chart, values, labels: chart.places.map(({ label }) => label) };
  }

  test.each([
    ["_chart=line&_chart_x=day&_chart_agg=count", [2, 1, 1, 0, 0, 1, 1]],
    ["_group=day:day&_agg=sum:v", [4, 5, 2, 0, 0, 7, 4]],
    ["_group=day&_chart=column", [2, 1, 1, 0, 0, 1, 1]],
    ["_group=day:day&_agg=avg:v", [2, 5, 2, NaN, NaN, 7, 4]],
    ["_chart=line&_chart_x=day&_chart_y=v", [2, 5, 2, NaN, NaN, 7, 4]],
    ["_group=day:day&_pivot=kind", [1, 1, 1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0]],
    ["_group=day:day&_agg=running:sum:v", [4, 9, 11, 11, 11, 18, 22]],
    ["_group=day&_agg=running:count", [2, 3, 4, 4, 4, 5, 6]],
    ["_group=day:day&_agg=change:count", [NaN, -1, 0, -1, 0, 1, 0]],
    [
      "_group=day:day&_pivot=kind&_agg=rowshare:sum:v",
      [0.25, 1, 1, NaN, NaN, 0, 1, 0.75, 0, 0, NaN, NaN, 1, 0],
    ],
    ["_group=day:day&_having=sum:v__gt=2", [2, 1, NaN, NaN, NaN, 1, 1]],
    ["_group=v:by2&_chart=column&v__not=2&v__not=3", [1, 0, 2, 1]],
  ])("a step with no rows is 0 or a gap: %s", async (args, values) => {
    expect((await chartAt(`gaps?${args}`)).values).toEqual(values);
  });

  test.each([
    ["rowshare", "day:day", "on"],
    ["rowshare", "kind", "off"],
    ["columnshare", "day:day", "off"],
    ["columnshare", "kind", "on"],
  ])("shares are stacked only within their whole: %s by %s", async (share, x, stack) => {
    const chart = await chartAt(
      `gaps?_group=day:day&_pivot=kind&_agg=${share}:count&_chart=column&_chart_x=${x}`,
    );
    expect(chart.stack).toBe(stack);
  });

  test("stacked shares have a gap in a period with no rows", async () => {
    const { panes, stack } = await chartAt("gaps?_group=day:day&_pivot=kind&_agg=rowshare:count&_chart=area");
    expect(
      spansOf(panes[0]!.data, stack)
        .slice(7)
        .map(({ to }) => to),
    ).toEqual([1, 1, 1, NaN, NaN, 1, 1]);
  });

  test.each(["day", "at&_time=at:unix"])(
    "monthly dates lack only the month that is missing: %s",
    async (x) => {
      const { values } = await chartAt(`months?_chart=line&_chart_agg=sum&_chart_y=amount&_chart_x=${x}`);
      expect(values).toEqual(Array.from({ length: 36 }, (_, i) => (i === 5 ? 0 : i + 1)));
    },
  );

  test.each([
    ["in_order?_chart_y=visits", "Mon Tue Wed Thu"],
    ["weekdays?_chart_y=visits", "Wed Mon Tue Thu"],
    ["weekdays?_chart_y=visits&_sort_desc=n", "Thu Wed Tue Mon"],
    ["weekdays?_chart_y=visits&_chart_order=largest", "Wed Mon Thu Tue"],
    ["weekdays?_group=weekday&_agg=sum:visits&_sort=sum:visits", "Tue Thu Mon Wed"],
    ["weekdays?_group=weekday&_agg=sum:visits", "Mon Thu Tue Wed"],
    ["gaps?_group=day:weekday", "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"],
    ["months?_chart=bar&_chart_x=props.size&_chart_agg=count", "0 1"],
    ["pets?_chart=bar&_chart_x=owner_id&_chart_y=weight", "Ann (3) Bo Ann (1)"],
    ["pets?_chart=bar&_chart_x=owner_id.name&_chart_agg=count", "Ann Bo"],
  ])("bars keep their order: %s", async (address, labels) => {
    expect((await chartAt(address)).labels.join(" ")).toBe(labels);
  });

  test("ordered groups are whole, and others are cut with a word and an offer", async () => {
    expect((await chartAt("months?_group=day:month&_agg=sum:amount&_chart=bar")).places).toHaveLength(35);
    const cut = await chartAt("pets?_chart=bar&_chart_x=name&_chart_y=weight");
    expect([cut.labels[0], cut.values[0], cut.placesInAll]).toEqual(["pet 99", 597, 100]);
    expect(cut.notes).toContain("Shows the largest 25 of 100 values of name, and leaves out 75.");
    expect((await chartAt("pets?_group=name&_chart_limit=100")).placesInAll).toBeUndefined();
  });

  test("a stack keeps every row when the colours run out, and reaches 100%", async () => {
    const chart = await chartAt("pets?_group=owner_id&_pivot=kind&_chart_stack=percent");
    expect(chart.panes[0]!.series.at(-1)!.label).toBe("(other)");
    expect(chart.values.reduce((a, b) => a + b)).toBe(300);
    const spans = spansOf(chart.panes[0]!.data, chart.stack);
    for (const place of chart.places)
      expect(spans.findLast((span) => span.place === place)!.to).toBeCloseTo(1);
  });

  test("averages are neither stacked nor lumped together", async () => {
    const { stack, notes } = await chartAt(
      "pets?_group=owner_id&_group=kind&_agg=avg:weight&_chart_stack=on",
    );
    expect(stack).toBe("off");
    expect(notes.join(" ")).toMatch(/10 of 12 values of kind, and leaves out 2.*do not add up/);
  });

  test("figures share an axis only in one unit, and the metadata gives the source", async () => {
    const { panes, source } = await chartAt("pets?_group=kind&_agg=avg:weight&_agg=count&_agg=max:weight");
    expect(panes.map(({ y, series }) => [series.length, y.notation?.after ?? ""])).toEqual([
      [2, " lb"],
      [1, ""],
    ]);
    expect(source).toBe("A survey");
  });

  test("a histogram has the range facet's bins, whatever its colours", async () => {
    const { facet_results } = (await site.json("/d/pets.json?_facet_range=weight&_size=0")) as {
      facet_results: { results: { weight: { results: { count: number }[] } } };
    };
    const { places, panes } = await chartAt("pets?_chart=histogram&_chart_x=weight&_chart_color=kind");
    const totals = places.map((one) =>
      panes[0]!.data.reduce((sum, { place, value }) => sum + (place === one ? value : 0), 0),
    );
    expect(totals).toEqual(facet_results.results.weight.results.map(({ count }) => count));
  });

  test.each(["numeral", "twice&_add=twice=amount*2"])("a histogram counts every row of %s", async (x) => {
    const { values } = await chartAt(`months?_chart=histogram&_chart_x=${x}`);
    expect(values.reduce((a, b) => a + b)).toBe(35);
  });

  test("an earlier address names a summary's columns by their headings", async () => {
    const args = "_chart=bar&_chart_x=day by month&_chart_y=Average of v&_chart_agg=max";
    expect((await chartAt(`gaps?_group=day:month&_agg=count&_agg=avg:v&${args}`)).values).toEqual([22 / 6]);
  });
});
