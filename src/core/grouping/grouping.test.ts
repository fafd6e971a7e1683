import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AGGREGATES, COMPARISONS, LISTED_AGGREGATES } from "../../common/aggregates";
import { columnType, SEEDED, sqlValue } from "../../testing/arbitraries";
import { buildDatabase } from "../../testing/databases";
import { EAGER_STORE, TestInstance } from "../../testing/instances";
import { Href, resultPath, type Pair } from "../addresses/href";
import { summaryTablePath } from "../addresses/result-routes";
import type { Cell } from "../pages/cells";
import type { TablePage } from "../pages/table-page";
import { rowsAt } from "../query/plugin-queries";
import { fromClause, select } from "../table/selection";

const pageOf = async (site: TestInstance, href: string) => (await site.page(href)) as TablePage;
/** Without a row of totals that only the page has. */
const valuesOf = ({ grid, grouping }: TablePage) =>
  grid.rows
    .filter(({ isTotal }) => !isTotal || grouping!.chosen.pivot)
    .map(({ cells }) => cells.map(({ value }) => value));
const linkOf = ({ rowsHref, href }: Cell) => rowsHref ?? href;

function runSql(site: TestInstance, { sqlHref }: TablePage) {
  const { sql, ...params } = Object.fromEntries(Href.parse(sqlHref!).pairs);
  return site.instance.database("d").connection.all({ sql: sql!, params });
}

describe("on any table", () => {
  const time = fc.oneof(
    { weight: 5, arbitrary: fc.nat(2000).map((n) => new Date(1.7e12 + n * 3e7).toISOString().slice(0, 19)) },
    sqlValue,
  );
  const amount = fc.oneof(
    { weight: 6, arbitrary: fc.integer({ min: -40, max: 400 }).map((n) => (n % 3 ? BigInt(n) : n / 4)) },
    fc.constantFrom(null, "", "n/a", "12"),
  );
  const key = fc.constantFrom(null, 1n, 2n, 3n, 4n, 9n, "2");
  const few = fc.array(sqlValue, { minLength: 2, maxLength: 6 }).map((values) => fc.constantFrom(...values));
  const database = fc.tuple(few, few).chain(([a, b]) =>
    fc.record({
      types: fc.tuple(columnType, columnType, columnType, columnType),
      rows: fc.array(fc.tuple(a, b, time, amount, key), { minLength: 1, maxLength: 30, size: "max" }),
      parents: fc.array(fc.tuple(a, time, key), { minLength: 4, maxLength: 4 }),
    }),
  );
  const field = fc.constantFrom(
    ...["a", "a", "b", "b", "p", "at:year", "at:month", "at:day", "at:hour"],
    ...["at:week", "at:quarter", "at:decade", "at:weekday"],
    ...["p.name", "p.born:year", "p.up", "p.up.name"],
  );
  const measured = LISTED_AGGREGATES.map((name) => (AGGREGATES[name].takes === "rows" ? name : `${name}:n`));
  const compared = Object.entries(COMPARISONS).flatMap(([name, { takes }]) =>
    (takes === "amounts"
      ? ["count", "sum:n"]
      : ["count", "sum:n", "avg:n", "distinct:b", "share:sum:n", "running:count"]
    ).map((of) => `${name}:${of}`),
  );
  const question = fc.record({
    table: fc.constantFrom("t", "t", "t", "v"),
    groups: fc.uniqueArray(field, { maxLength: 2 }),
    pivot: fc.option(field, { freq: 2 }),
    figure: fc.oneof(
      fc.constantFrom(...measured.slice(1), "sum:n*p", "distinct:b", "min:p.name"),
      fc.constantFrom(...compared, "running:share:count"),
    ),
    having: fc.option(
      fc.constantFrom("count__gte=2", "avg:n__lt=200", "share:count__gt=0.1", "change:count__not=0"),
      { freq: 2 },
    ),
    filter: fc.constantFrom<Pair[]>([], [], [["n__gt", "5"]], [["a__notnull", "1"]], [["_where", "n != 7"]]),
    sort: fc.nat(),
  });

  /** Calls `check` with summaries' pages, from SQL and from the column store. */
  function forSummaries(numRuns: number, check: (site: TestInstance, page: TablePage) => Promise<void>) {
    const questions = fc.array(question, { minLength: 3, maxLength: 3 });
    const property = fc.asyncProperty(database, questions, async ({ types, rows, parents }, asked) => {
      const bytes = await buildDatabase(
        `create table parent (id integer primary key, name ${types[2]}, born, up references parent);
        create table t (a ${types[0]}, b ${types[1]}, at, n ${types[3]}, p references parent);
        create view v as select * from t`,
        {
          "insert into t values (?, ?, ?, ?, ?)": rows,
          "insert into parent (name, born, up) values (?, ?, ?)": parents,
        },
      );
      for (const site of [new TestInstance({ d: bytes }), new TestInstance({ d: bytes }, {}, EAGER_STORE)]) {
        for (const { table, groups, pivot, figure, having, filter, sort } of asked) {
          const pairs: Pair[] = [
            ...groups.map((name): Pair => ["_group", name]),
            ...(pivot ? [["_pivot", pivot] as const] : []),
            ["_agg", "count"],
            [
              "_agg",
              pivot && (table === "t" || !pivot.includes("p.")) ? figure : figure.replace(/row|column/, ""),
            ],
            ...(having ? [["_having", having] as const] : []),
          ];
          // A view has no foreign keys.
          const usable = pairs.filter(([, name]) => table === "t" || !name.includes("p."));
          const unsorted = await pageOf(site, new Href(`/d/${table}`, [...usable, ...filter]).toString());
          const { columns } = unsorted.grid;
          const page = await pageOf(site, columns[sort % columns.length]!.sortHref!);
          expect(page.warnings, page.href).toEqual([]);
          await check(site, page);
        }
        site.instance.close();
      }
    });
    return fc.assert(property, { ...SEEDED, numRuns, endOnFailure: true });
  }

  test("each group's count equals the rows behind its link", async () => {
    let links = 0;
    await forSummaries(40, async (site, { grid, href, grouping }) => {
      const { figures } = grouping!.chosen;
      const isCount = (name: string) => /(^|: )Count(:\d+)?$/.test(name) || figures.length === 1;
      for (const { cells, isTotal } of grid.rows) {
        for (const [i, cell] of cells.entries()) {
          if (i < grouping!.chosen.groups.length || !isCount(grid.columns[i]!.name)) continue;
          const link = linkOf(cell);
          if (!link) {
            if (!(isTotal && grouping!.keptNote)) expect(cell.value, href).toBe(0n);
            continue;
          }
          const selection = await select(site.request(link));
          const [[count] = []] = await selection.database.connection.all({
            sql: `select count(*) ${fromClause(selection)}`,
            params: selection.params,
          });
          expect([count, selection.warnings], `${href} to ${link}`).toEqual([cell.value, []]);
          links++;
        }
      }
    });
    expect(links).toBeGreaterThan(1000);
  }, 120_000);

  test(
    "its SQL gives the same numbers in the same order",
    () =>
      forSummaries(60, async (site, page) => {
        // Of values that count as one, such as 1 and 1.0 or "a" and "A", SQL may show either.
        const loosely = (rows: unknown[][]) =>
          rows.map((row) =>
            row.map((value, i) => {
              // Fractions that are added in another order may differ in their last digits.
              if (typeof value === "bigint" || typeof value === "number")
                return Number(Number(value).toFixed(9)) + 0;
              const isKey = i < page.grouping!.chosen.groups.length;
              return isKey && typeof value === "string" ? value.toLowerCase().trimEnd() : value;
            }),
          );
        const rows = await runSql(site, page);
        const { groups, pivot } = page.grouping!.chosen;
        const totals = pivot && groups.length > 0 ? rows.splice(-1) : [];
        const expected = rows.length > 0 ? [...rows.slice(0, page.pageSize), ...totals] : [];
        expect(loosely(valuesOf(page)), page.href).toEqual(loosely(expected));
      }),
    120_000,
  );
});

const SHOP = `
  create table genre (id integer primary key, name text);
  insert into genre values (1, 'Rock'), (2, 'Jazz'), (3, 'Rock');
  create table track (id integer primary key, genre_id references genre, price real);
  insert into track values (1, 1, 1.5), (2, 2, 2), (3, null, 4), (4, 3, 1);
  create table shelf (bay, slot, room, primary key (bay, slot));
  insert into shelf values ('A', 1, 'front'), ('A', 2, 'back');
  create table line (track_id references track, quantity int, size text, sold text, created_at int, cost,
    bay, slot, "a.b:year" text, foreign key (bay, slot) references shelf);
  insert into line values
    (1, 1, 'S', '2024-03-09 14:30', 1709994600, 1, 'A', 1, 'x'),
    (1, 2, 'S', '2024-03-10', 1710028800, 2, 'A', 1, 'x'),
    (1, 1, 'L', '2024-04-01', 1711929600, 30, 'A', 2, 'x'),
    (2, 10, 'S', '2025-01-01', 1735689600, '7', 'A', 2, 'y'),
    (3, 1, null, 'soon', null, 'n/a', 'B', 1, 'y'),
    (4, 1, 'Total', null, null, null, null, null, 'y');
  create table many as with recursive n(i) as (select 1 union all select i + 1 from n where i < 1000)
    select i, i % 7 as weekday, 9000000000000000000 as huge, cast(i as text) as digits from n`;

const bytes = await buildDatabase(SHOP);

describe.each([
  ["SQL", undefined],
  ["the column store", EAGER_STORE],
])("from %s", (_, store) => {
  const site = new TestInstance({ d: bytes }, {}, store);
  const rowsOf = async (query: string, table = "line") =>
    ((await site.json(`/d/${table}.json?${query}&_shape=arrays`)) as { rows: unknown }).rows;

  test("groups come first, NULL among them, then the figures in their order", async () => {
    const figures = ["median", "sum", "avg", "min", "max", "distinct"].map((name) => `_agg=${name}:quantity`);
    expect(await rowsOf(`_group=size&${figures.join("&")}&_agg=count&size__not=Total`)).toEqual([
      ["L", 1, 1, 1, 1, 1, 1, 1],
      ["S", 2, 13, 13 / 3, 1, 10, 3, 3],
    ]);
    expect(await site.json("/d/line.json?_group=SIZE&_size=1&_extra=count")).toMatchObject({
      rows: [{ size: null, count: 1 }],
      next: "1",
      count: 6,
    });
  });

  test("periods are text, however the times are held", async () => {
    const periods = (column: string) =>
      ["year", "month", "day", "hour"].map((one) => `_group=${column}:${one}`);
    for (const column of ["sold", "created_at"]) {
      expect(await rowsOf(`${periods(column).join("&")}&cost=1`)).toEqual([
        ["2024", "2024-03", "2024-03-09", "2024-03-09 14:00", 1],
      ]);
    }
  });

  test("follows foreign keys, compound ones too, and multiplies", async () => {
    const earned = "sum:track_id.price*quantity";
    expect(await rowsOf(`_group=track_id.genre_id.name&_agg=${earned}&_sort_desc=${earned}`)).toEqual([
      ["Jazz", 20],
      ["Rock", 7],
      [null, 4],
    ]);
    expect(await rowsOf("_group=bay,slot.room")).toEqual([
      [null, 2],
      ["back", 2],
      ["front", 2],
    ]);
    expect(await rowsOf("_group=a.b:year&a.b:year=x")).toEqual([["x", 3]]);
  });

  test("a pivot's totals are of the rows, and not of the cells", async () => {
    const query = "_group=track_id&_pivot=size&_agg=avg:cost&track_id__lt=3";
    expect(await site.json(`/d/line.json?${query}`)).toMatchObject({
      rows: [
        { track_id: 1, L: 30, S: 1.5, Total: 11 },
        { track_id: 2, L: null, S: 7, Total: 7 },
      ],
      totals: { L: 30, S: 10 / 3, Total: 10 },
    });
    expect(
      (await site.get("/d/line.csv?_group=bay&_pivot=size&_agg=distinct:track_id&_stream=on")).text,
    ).toBe("bay,null,L,S,“Total”,Total\r\n,0,0,0,1,1\r\nA,0,1,2,0,2\r\nB,1,0,0,0,1\r\nTotal,1,1,2,1,4\r\n");
    expect((await site.get(`/d/line.csv?${query}&_totals=off`)).text).toBe(
      "track_id,L,S\r\n1,30.0,1.5\r\n2,,7.0\r\n",
    );
  });

  test("pages hold every group once, under any sort", async () => {
    for (const query of [
      "_sort_desc=count",
      "_pivot=weekday&_sort_desc=3",
      "_pivot=weekday&_sort=3&_then_desc=4",
    ]) {
      const whole = (await site.get(`/d/many.csv?_group=i&${query}&_stream=on&_header=off`)).text;
      let paged = "";
      for (let start = 0; start < 1000; start += 400)
        paged += (await site.get(`/d/many.csv?_group=i&${query}&_size=400&_next=${start}&_header=off`)).text;
      expect(paged).toBe(whole);
      expect(whole.match(/^\d+,/gm)).toHaveLength(1000);
    }
    const { grouping, nextHref } = await pageOf(site, "/d/many?_group=i&_next=900");
    expect([grouping!.total, grouping!.position, nextHref]).toEqual([
      1000,
      { before: 900, previousHref: "/d/many?_group=i&_next=800" },
      undefined,
    ]);
  });

  test("the page says what a number leaves out or repeats", async () => {
    const page = await pageOf(site, "/d/line?_group=sold:year&_agg=sum:cost&_agg=sum:track_id.price");
    expect(valuesOf(page)).toEqual([
      [null, null, 5],
      ["2024", 33n, 4.5],
      ["2025", 7n, 2],
    ]);
    expect(page.grouping!.notes).toEqual([
      "1 value of cost is not a number, and was left out.",
      "1 value of sold is not a time, and counts as null.",
      "Sum of track › price takes a row of track once for each row of line that leads to it.",
    ]);
    expect((await pageOf(site, "/d/many?_agg=max:digits")).grouping!.notes).toEqual([
      "Greatest digits compares text, in which “9” comes after “10”.",
    ]);
  });

  test("a foreign key's groups have labels, which a chart can tell apart", async () => {
    const page = await pageOf(site, "/d/line?_group=track_id.genre_id");
    expect(page.grid.rows.map(({ cells }) => cells[0]!.label)).toEqual([
      undefined,
      "Rock",
      "Jazz",
      "Rock",
      undefined,
    ]);
    const charted = await site.instance.database("d").connection.all(page.everyRow);
    expect(charted.map(([name]) => name).sort()).toEqual(["Jazz", "Rock 1", "Rock 3", null]);
    const asTable = summaryTablePath("d", Href.parse("/d/track?_group=genre_id&_sort_desc=genre_id"));
    expect((await site.get(`${asTable}.csv?genre_id__gt=1`)).text).toBe(
      "genre_id,genre_id label,Count\r\n3,Rock 3,1\r\n2,Jazz,1\r\n",
    );
    expect((await site.get("/d/track.csv?_pivot=genre_id&id__lt=3&_labels=on")).text).toBe(
      "Rock,Jazz,Total\r\n1,1,2\r\n",
    );
  });

  test("a query's result can be summarised, and a plugin's format gets the summary", async () => {
    const path = resultPath("d", { sql: "select size || :end as s, quantity from line" }, { end: "!" });
    const page = await pageOf(site, `${path}?_group=s&_agg=sum:quantity&s__startswith=S`);
    expect([valuesOf(page), await runSql(site, page)]).toEqual([[["S!", 13n]], [["S!", 13n]]]);
    expect(await rowsAt(site.request("/d/line?_group=size&size=S"))).toMatchObject({
      columns: ["size", "Count"],
      rows: [["S", 3n]],
    });
  });

  test.each([
    ["line?_group=nope", "line has no column called nope"],
    ["line?_group=sold:fortnight", "fortnight is not a period"],
    ["line?_agg=total:cost", "give count alone, or one of sum"],
    ["line?_agg=sum", "with a colon and a column"],
    ["line?_agg=sum:sold:year", "a period is not a number"],
    ["line?_pivot=size&_pivot=bay", "Only one column"],
    ["line?_group=size&_sort=cost", "this summary's columns are size, count"],
    ["line?_group=size&_next=x", "Remove it"],
    ["many?_pivot=i", "i has 1,000 values"],
    ["many?_agg=sum:huge", "A sum is too large"],
  ])("%s is refused with its cause", async (address, message) => {
    const { status, text } = await site.get(`/d/${address.replace("?", ".json?")}`);
    expect([status, text]).toEqual([400, expect.stringContaining(message)]);
  });

  test("a summary that cannot be made keeps its controls", async () => {
    const { grouping, warnings } = await pageOf(site, "/d/many?_pivot=i");
    expect([grouping!.hasFailed, grouping!.chosen.pivot!.choice.name, warnings.length]).toEqual([
      true,
      "i",
      1,
    ]);
  });
});

test("the cells that an import could not read are among those left out", async () => {
  const imported =
    await buildDatabase(`create table t (\n  "cost" real /* typed {"strays":"cost_text"} */, cost_text);
    insert into t values (1, null), (null, '<5'), (null, 'about 9'), (null, null)`);
  const { grouping } = await pageOf(new TestInstance({ d: imported }), "/d/t?_agg=sum:cost");
  expect(grouping!.notes).toEqual(["2 values of cost are not numbers, and were left out."]);
});

test("a table that the visitor may not view cannot be reached, nor passed through", async () => {
  for (const hidden of ["genre", "track"]) {
    const site = new TestInstance(
      { d: bytes },
      { databases: { d: { tables: { [hidden]: { allow: false } } } } },
    );
    const name = "track_id.genre_id.name";
    for (const query of [`_group=${name}`, `_pivot=${name}`, `_agg=max:${name}`, `_agg=sum:quantity*${name}`])
      expect((await site.get(`/d/line.json?${query}`)).status).toBe(400);
    const page = await pageOf(
      site,
      `/d/line?_group=track_id${hidden === "genre" ? ".genre_id" : ""}&${name}=Jazz`,
    );
    expect(page.warnings).toEqual([expect.stringContaining("was ignored")]);
    expect(page.grouping!.choices.map((choice) => choice.name)).not.toContain(name);
    expect(page.grid.rows.map(({ cells }) => cells[0]!.label).filter(Boolean)).toEqual([]);
    expect(page.everyRow.sql).not.toContain(`from ${hidden} `);
  }
});
