import { describe, expect, test } from "vitest";
import { PERIODS } from "../../common/periods";
import { buildDatabase } from "../../testing/databases";
import { EAGER_STORE, TestInstance } from "../../testing/instances";
import { Href } from "../addresses/href";
import { summaryTablePath } from "../addresses/result-routes";

const bytes = await buildDatabase(`
  create table sales (shop text collate nocase, sold text, amount);
  insert into sales values
    ('a', '2024-01-05', 10), ('A', '2024-01-20', 30), ('b', '2024-01-09', 20), ('b', '2024-02-01', 'n/a'),
    ('a', '2024-04-02', 5), ('b', '2024-04-03', 35), ('c', '2024-04-30', null), ('a', 'soon', 100);
  create table level (day, price); insert into level values (1, 0.3), (2, 0.1), (2, 0.2);
  create view recent as select * from sales;
  create table ends (at text);
  insert into ends values ('2020-12-31 23:58:57'), ('2021-01-01 00:01:02'), ('2021-01-20'), ('2022-03-01'), ('2041-03-01');`);

describe.each([
  ["SQL", undefined],
  ["the column store", EAGER_STORE],
])("from %s", (_, store) => {
  const site = new TestInstance({ d: bytes }, {}, store);
  const rowsOf = async (query, path = "/d/sales") =>
    (await site.json(`${path}.json?${query}&_shape=arrays`)).rows;
  const shown = async (href) =>
    (await site.page(href)).grid.rows.map(({ cells }) =>
      cells.map(({ value, label }) => String(label ?? value)).join(" | "),
    );

  test("percentiles and deviations leave out what is no number", async () => {
    expect(
      await rowsOf("_group=shop&_agg=p90:amount&_agg=p0:amount&_agg=p25:amount&_agg=stdev:amount"),
    ).toEqual([
      ["a", 79, 5, 8.75, expect.closeTo(Math.sqrt(5768.75 / 3), 12)],
      ["b", 33.5, 20, 23.75, expect.closeTo(10.606601717798213, 12)],
      ["c", null, null, null, null],
    ]);
  });

  test("a period with no rows counts as 0, and is a gap in an average", async () => {
    const figures = ["count", "running:sum:amount", "change:count", "change:avg:amount", "change:sum:amount"];
    expect(await rowsOf(`_group=sold:month&_agg=${figures.join("&_agg=")}&amount__not=n/a`)).toEqual([
      [null, 1, null, null, null, null],
      ["2024-01", 3, 60, null, null, null],
      ["2024-02", 0, 60, -3, null, -60],
      ["2024-03", 0, 60, 0, null, 0],
      ["2024-04", 2, 100, 2, null, 40],
    ]);
  });

  test.each(Object.keys(PERIODS))("its SQL finds the same empty periods by %s", async (period) => {
    const within = `at__lt=${{ second: "2021-01-02", minute: "2021-01-02", hour: "2022", day: "2023", week: "2023" }[period] ?? "2050"}`;
    const query = `_group=at:${period}&_agg=running:count&${within}`;
    const { sql, params } = (await site.json(`/d/ends.json?${query}&_extra=query`)).query;
    const rows = await site.instance.database("d").connection.all({ sql, params });
    const { text } = await site.get(`/d/ends.csv?${query}&_stream=on&_header=off`);
    expect(text.trim().split("\r\n")).toEqual(rows.map((row) => row.join()));
  });

  test("a running total starts again in each outer group, whatever the sort and the page", async () => {
    for (const path of ["/d/sales", "/d/recent"]) {
      const query =
        "_group=shop&_group=sold:quarter&_agg=running:count&sold__lt=3&_sort_desc=running:count&_size=2";
      expect([await rowsOf(query, path), await rowsOf(`${query}&_next=2`, path)]).toEqual([
        [
          ["a", "2024-Q2", 3],
          ["b", "2024-Q2", 3],
        ],
        [
          ["a", "2024-Q1", 2],
          ["b", "2024-Q1", 2],
        ],
      ]);
    }
  });

  test("rounding in a sum is no change", async () => {
    const { rows, query } = await site.json(
      "/d/level.json?_group=day&_agg=change:sum:price&_extra=query&_shape=arrays",
    );
    const bySql = await site.instance.database("d").connection.all(query);
    expect([rows[1][1], bySql[1][1]]).toEqual([0, 0]);
  });

  test("a pivot's shares are of all, of the row or of the column", async () => {
    const pivot = (share) =>
      shown(`/d/sales?_group=sold:quarter&_pivot=shop&_agg=${share}:sum:amount&amount__lt=99`);
    expect(await pivot("share")).toEqual([
      "2024-Q1 | 40.0% | 20.0% | 60.0%",
      "2024-Q2 | 5.0% | 35.0% | 40.0%",
      "Total | 45.0% | 55.0% | 100.0%",
    ]);
    expect(await pivot("rowshare")).toEqual([
      "2024-Q1 | 66.7% | 33.3% | 100.0%",
      "2024-Q2 | 12.5% | 87.5% | 100.0%",
      "Total | 45.0% | 55.0% | 100.0%",
    ]);
    expect(await pivot("columnshare")).toEqual([
      "2024-Q1 | 88.9% | 36.4% | 60.0%",
      "2024-Q2 | 11.1% | 63.6% | 40.0%",
      "Total | 100.0% | 100.0% | 100.0%",
    ]);
  });

  test("shares come before _having, and the total is of the rows of the groups that it keeps", async () => {
    const href =
      "/d/sales?_group=shop&_agg=share:count&_agg=median:amount&_agg=running:count&_having=count__lt=4";
    expect(await shown(href)).toEqual([
      "b | 37.5% | 27.50 | 7",
      "c | 12.5% | null | 8",
      "Total | 50.0% | 27.50 | ",
    ]);
    expect((await site.page(href)).grouping.keptNote).toMatch(/^Keeps 2 of 3 groups/);
    expect(await rowsOf("_group=shop&_having=share:count__gt=20%25&_having=max:sold__lt=2025")).toEqual([
      ["b", 3],
    ]);
  });

  test("a summary is a table for the next question, even for a visitor who may write no SQL", async () => {
    const path = summaryTablePath(
      "d",
      Href.parse("/d/sales?_group=sold:month&_agg=count&_agg=share:count&shop__not=c"),
    );
    const guarded = new TestInstance({ d: bytes }, { allow_sql: false }, store);
    expect((await guarded.get(`${path}.csv?_group=Count`)).text).toBe("Count,count\r\n1,2\r\n2,1\r\n3,1\r\n");
    expect(await shown(`${path}?Count=3&_add=twice=Count*2`)).toEqual(["2024-01 | 3 | 42.9% | 6"]);
    const again = summaryTablePath("d", Href.parse(`${path}?_group=Count`));
    expect(await rowsOf("_agg=sum:Number of rows", again)).toEqual([[4]]);
    const hidden = new TestInstance(
      { d: bytes },
      { databases: { d: { tables: { sales: { allow: false } } } } },
    );
    expect((await hidden.get(`${again}.json`)).status).toBe(403);
  });

  test.each([
    ["_agg=p101:amount", "give count alone"],
    ["_agg=share:avg:amount", "a figure that adds up"],
    ["_group=shop&_agg=change:max:sold", "a figure that is a number"],
    ["_group=shop&_agg=rowshare:count", "Add a _pivot"],
    ["_group=shop&_having=count>=5", "as in count__gte=5"],
    ["_group=shop&_having=count__gte=many", "Give a number"],
    ["_group=shop&_having=sum:nope__gte=1", "no column called nope"],
    ["_group=sold:second&_agg=change:count", "Choose a longer period"],
  ])("%s is refused with its cause", async (query, message) => {
    const { status, text } = await site.get(`/d/sales.json?${query}`);
    expect([status, text]).toEqual([400, expect.stringContaining(message)]);
  });
});
