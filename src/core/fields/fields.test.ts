import { describe, expect, test } from "vitest";
import { PERIODS } from "../../common/periods";
import { buildDatabase } from "../../testing/databases";
import { EAGER_STORE, TestInstance } from "../../testing/instances";
import { Href, resultPath } from "../addresses/href";
import { columnKinds, wholeClock } from "../facets/columns/kinds";
import { drawPictures } from "../facets/columns/pictures";
import { between, withBounds } from "../facets/ranges/bounds";
import { TableCounts } from "../facets/table-facets";
import { select } from "../table/selection";
import { meantFilter } from "../times/meant-filter";
import { withFormulaChanged, withoutField } from "./address";

const bytes = await buildDatabase(`
  create table artist (id integer primary key, name text, boss references artist, joined int);
  insert into artist values (1, 'Zed', 2, 1709994600), (2, 'Abe', 3, 1609459200), (3, 'Cy', null, null);
  create table secret (word); insert into secret values ('hush');
  create table film (title text, "Worldwide Gross" int, budget int, crew int, value text, artist_id references artist);
  insert into film values
    ('A', 7, 2, 3, '{"town": "Ely", "a.b": 1, "at": {"n": 4}, "tags": ["x", "y"]}', 1),
    ('B', 1, 4, '3+', '{"town": "Rye", "Town": "other", "tags": ["y"]}', 2),
    ('C', null, 0, 12, 'not JSON', null);
  create view films as select * from film;
  create table sale (sold text, amount int);
  insert into sale values ('2024-01-15T12:00:00-08:00', 1), ('2024-01-31T18:30:00-08:00', 10), ('2024-01-31T21:00-08:00', 100),
    ('2024-02-01T09:00:00-08:00', 1000), ('2023-02-31', 10000);
  create table stamp (placed text, marked text);
  insert into stamp select column1, replace(column1, ' ', 'T') from (values ('2024-03-01 08:00:00'), ('2024-03-31 09:30:00'),
    ('2024-03-31 17:45:30'), ('2024-04-01 00:00:00'));
  create table visit (seen text);
  with recursive n(i) as (select 0 union all select i + 1 from n where i < 1499)
    insert into visit select iif(i = 700, '2023-02-31', date('2023-01-01', (i % 300) || ' days')) from n;
  create table quake (type, properties, geometry);
  insert into quake values ('Feature', '{"mag": 4.5, "type": "quake"}', '{"type": "Point", "coordinates": [1, 2, 30]}');
  create table boat (
  "crew" integer /* typed {"strays":"crew_text"} */, crew_text);
  insert into boat values (1, null), (40, null), (null, '3+'), (null, '<5'), (null, null)`);

const at = (path, ...pairs) => new Href(path, pairs).toString();
const PROFIT = ["_add", "profit=[Worldwide Gross] - budget"];

describe.each([
  ["SQL", undefined],
  ["the column store", EAGER_STORE],
])("from %s", (_, store) => {
  const site = new TestInstance({ d: bytes }, {}, store);
  const rowsOf = async (table, ...pairs) => {
    const { rows, error } = await site.json(at(`/d/${table}.json`, ...pairs, ["_shape", "arrays"]));
    return rows ?? error;
  };
  const valuesOf = async (table, name, ...pairs) => {
    const rows = await rowsOf(table, ["_col", name], ...pairs);
    return typeof rows === "string" ? rows : rows.map((row) => row.at(-1));
  };

  test("a day that the calendar lacks is in no bin, no range and no filter that the page writes", async () => {
    const selection = await select(site.request("/d/visit?_facet_range=seen"));
    const counts = new TableCounts(selection);
    const { whole, others } = (await counts.compared(counts.facets[0])).value;
    expect([others, whole.bins.reduce((sum, { count }) => sum + count, 0)]).toEqual([1, 1499]);
    const february = withBounds(new Href("", []), "seen", between("2023-02-01", "2023-03-01"), whole);
    const clock = await wholeClock(selection, "seen");
    const typed = [
      meantFilter("seen", "gte", "2023-02", clock),
      meantFilter("seen", "lte", "2023-02", clock),
    ];
    for (const pairs of [february.pairs, typed, [["seen:month", "2023-02"]]])
      expect(await rowsOf("visit", ...pairs, ["_agg", "count"])).toEqual([[140]]);
    expect(withBounds(february, "seen", {}, whole).pairs).toEqual([]);
  });

  test("each link to a formula's or a view's BLOB gives its bytes", async () => {
    const d = await buildDatabase(`create table t (id integer primary key, body blob);
      insert into t values (1, cast('wren' as blob)); create view v as select substr(body, 2) as tail from t`);
    const tables = { t: { formulas: { head: "substr(body, 1, 2)" } } };
    const lastLinked = async (site, address) => {
      const page = await site.page(address);
      return (await site.get((page.cells ?? page.grid.rows[0].cells).at(-1).href)).text;
    };
    const open = new TestInstance({ d }, { databases: { d: { tables } } });
    expect(await lastLinked(open, "/d/v")).toBe("ren");
    expect(await lastLinked(open, "/d/t?_add=end%3Dsubstr(body,3)")).toBe("en");
    // A configured formula's link needs no leave to run SQL.
    const closed = new TestInstance({ d }, { allow_sql: false, databases: { d: { tables } } });
    for (const address of ["/d/t/1", "/d/t"]) expect(await lastLinked(closed, address)).toBe("wr");
    expect((await closed.get("/d/t/1.blob?_blob_column=nope")).status).toBe(400);
  });

  test("a row's page has its table's formulas, less any that fails", async () => {
    const formulas = { spare: "[Worldwide Gross] - budget", broken: "nope", twice: "spare * 2" };
    const configured = new TestInstance(
      { d: bytes },
      { databases: { d: { tables: { film: { formulas } } } } },
      store,
    );
    const { columns, cells } = await configured.page("/d/film/1");
    expect(columns.slice(-2)).toMatchObject([
      { name: "spare", description: `= ${formulas.spare}` },
      { name: "twice" },
    ]);
    expect(cells.slice(-2).map(({ value }) => value)).toEqual([5n, 10n]);
  });

  test.each([
    ["[Worldwide Gross] / budget", [3.5, 0.25, null]],
    ['= "Worldwide Gross" - film.budget * 2', [3, -7, null]],
    ["crew + 1", [4, null, 13]],
    ["crew > 5", [0, null, 1]],
    ["printf('%s: %03d%%', title, crew)", ["A: 003%", null, "C: 012%"]],
    ["format('%.*f', crew, 0.5) is null and format('%5s', title) is not null", [0, 1, 0]],
    ["coalesce(substr('abc', title), round(1.5, title), 'none')", ["none", "none", "none"]],
    ["(select avg(crew) from film)", [7.5, 7.5, 7.5]],
    ["(select count(*) from film as f where f.[crew] * 1 >= 0 and -title is null)", [2, 2, 2]],
    ["(select total(distinct title || '') + count(upper(title) + 1) from film)", [0, 0, 0]],
    ["abs(random()) >= 0", [1, 1, 1]],
    [
      "round(title) is null and abs(title) is null and cast(title as integer) is null and -title is null",
      [1, 1, 1],
    ],
    [
      "case when budget between 1 and 3 then 'low' when title not in ('C') then 'high' end",
      ["low", "high", null],
    ],
    ["[artist_id.name] || '/' || value.town -- both", ["Zed/Ely", "Abe/Rye", null]],
    ["budget / (select sum([budget]) from film)", [2 / 6, 4 / 6, 0]],
    ["1", [1, 1, 1]],
    ["[artist_id.joined:year] = 2024", [1, 0, null]],
    ["budget is true", [1, 1, 0]],
  ])("the formula %s", async (formula, values) => {
    expect(await valuesOf("film", "x", ["_add", `x=${formula}`])).toEqual(values);
    expect((await valuesOf("film", "x", ["_add", `x=${formula}`], ["_sort", "x"])).sort()).toEqual(
      [...values].sort(),
    );
  });

  test.each([
    ["budgt + 1", "at character 1: film has no column called budgt. Did you mean [budget]?"],
    ['title = "A"', "at character 9: film has no column called A. Text goes in single quotes"],
    ["[value.twon]", "no column called value.twon"],
    ["budget +", "at character 9: it ends where a value should follow"],
    ["budget) from secret --", "at character 7: ) stands where"],
    ["1; drop table film", "at character 2: ; stands where"],
    ["[budget", "this [ is never closed"],
    ["1 + nope(2)", "at character 5: there is no function called nope"],
    ["sum(budget)", "sum() works on many rows"],
    ["round()", "Write round(number, decimals)"],
    ["budget + :p0", ": stands where a value should"],
    ['(select "nope")', "no such column: nope"],
    ["(".repeat(500), "nested too deeply"],
    ["", "it is empty"],
  ])("the formula %s is refused", async (formula, message) => {
    const { status, text } = await site.get(at("/d/film.json", ["_add", `x=${formula}`]));
    expect([status, JSON.parse(text).error]).toEqual([400, expect.stringContaining(message)]);
  });

  test.each([
    ["value.town", ["Ely", "Rye", null]],
    ["value.Town", [null, "other", null]],
    ["value.a.b", [1, null, null]],
    ["value.at.n:by3", [3, null, null]],
    ["value.tags.1", ["y", null, null]],
    ["artist_id.boss.boss.name", ["Cy", null, null]],
    ["artist_id.joined:quarter", ["2024-Q1", "2021-Q1", null]],
    ["artist_id.joined:week", ["2024-W10", "2020-W53", null]],
    ["artist_id.joined:weekday", [6, 5, null]],
    ["artist_id.joined:decade", ["2020s", "2020s", null]],
    ["profit:by2", [4, -4, null]],
    ["budget:by0.3", [1.8, 3.9, 0]],
  ])("the field %s", async (name, values) => {
    expect(await valuesOf("film", name, PROFIT)).toEqual(values);
    const groups = await rowsOf("film", PROFIT, ["_group", name]);
    expect(groups.map(([key]) => key).sort()).toEqual([...new Set(values)].sort());
  });

  test("a view and a query's result have fields too, and the page's SQL gives the page's rows", async () => {
    for (const path of ["/d/film", "/d/films", resultPath("d", { sql: "select * from film" }, {})]) {
      const pairs = [
        PROFIT,
        ["_add", "twice=profit * 2"],
        ["_add", "value.town"],
        ["_sort", "twice"],
        ["value.tags__arraycontains", "y"],
      ];
      const page = await site.page(at(path, ...pairs));
      const shown = page.grid.rows.map(({ cells }) => cells.map(({ value }) => value));
      expect(shown.map((row) => row.slice(-3))).toEqual([
        [-3n, -6n, "Rye"],
        [5n, 10n, "Ely"],
      ]);
      const { sql, ...params } = Object.fromEntries(Href.parse(page.sqlHref).pairs);
      expect(await site.instance.database("d").connection.all({ sql, params })).toEqual(shown);
    }
  });

  test("a time has the clock that its cell shows, unless UTC is asked for", async () => {
    const byMonth = [
      ["_group", "sold:month"],
      ["_agg", "sum:amount"],
    ];
    expect(await rowsOf("sale", ...byMonth)).toEqual([
      [null, 10000],
      ["2024-01", 111],
      ["2024-02", 1000],
    ]);
    const january = [
      ["sold__gte", "2024-01-01"],
      ["sold__lt", "2024-02-01"],
      ["_agg", "sum:amount"],
    ];
    expect(await rowsOf("sale", ...january)).toEqual([[111]]);
    expect(await rowsOf("sale", ...byMonth, ["_time", "sold:utc"])).toEqual([
      [null, 10000],
      ["2024-01", 1],
      ["2024-02", 1110],
    ]);
    expect(await rowsOf("sale", ...january, ["_time", "sold:utc"])).toEqual([[1]]);
    expect(await valuesOf("sale", "amount", ["sold__date", "2024-02-01"])).toEqual([10, 100, 1000]);
  });

  test.each([
    ["stamp", "placed", "lte", "2024-03-31", 3],
    ["stamp", "placed", "gt", "2024-03", 1],
    ["stamp", "placed", "lte", "2024", 4],
    ["stamp", "marked", "gte", "2024-03-31 14:30", 2],
    ["stamp", "marked", "lte", "2024-03-31 17:45", 3],
    ["stamp", "marked", "exact", "2024-03-31 09:30:00", 1],
    ["stamp", "placed", "not", "2024-03-31", 2],
    ["sale", "sold", "date", "2024-01-31", 2],
    ["artist", "joined", "lte", "2024-03-09", 2],
  ])("in the form, %s %s %s %s has its plain meaning", async (table, column, operator, typed, count) => {
    const { clock } = (await columnKinds(await select(site.request(`/d/${table}`)))).get(column);
    expect(await rowsOf(table, meantFilter(column, operator, typed, clock))).toHaveLength(count);
  });

  test("the page says where an address's bound cuts a day short", async () => {
    const hintsOn = async (query) => (await site.page(`/d/stamp?${query}`)).hints.map(({ href }) => href);
    expect(await hintsOn("placed__lte=2024-03-31")).toEqual(["/d/stamp?placed__lt=2024-04-01"]);
    expect(await hintsOn("marked__gte=2024-03-31+14:30")).toEqual([
      at("/d/stamp", ["marked__gte", "2024-03-31T14:30"]),
    ]);
    expect(await hintsOn("placed__gte=2024-03-31+14:30&placed:day__lte=2024-03-31")).toEqual([]);
  });

  test("a feature's properties are on the page, and not in its JSON", async () => {
    const page = await site.page("/d/quake");
    expect(page.grid.columns.map(({ name, heading }) => heading ?? name)).toEqual([
      "rowid",
      "type",
      "mag",
      "properties › type",
      "properties",
      "geometry",
    ]);
    expect(Object.keys((await site.json("/d/quake.json")).rows[0])).toEqual([
      "rowid",
      "type",
      "properties",
      "geometry",
    ]);
    expect(
      (await site.json(Href.parse(page.exportHref).withFormat("json").toString())).rows[0]["properties.mag"],
    ).toBe(4.5);
  });

  test("every figure over stray text says what it left out", async () => {
    for (const [address, note] of [
      ["/d/film?_agg=max:crew", "1 value of crew is not a number, and was left out."],
      ["/d/film?_add=x%3Dcrew*2&_agg=avg:x", "1 value of crew is not a number, and was left out."],
      ["/d/film?_group=crew:by5", "1 value of crew is not a number, and counts as null."],
      ["/d/boat?_agg=distinct:crew", "2 values of crew are not numbers, and were left out."],
    ])
      expect((await site.page(address)).grouping.notes, address).toEqual([note]);
    expect(await rowsOf("film", ["_agg", "max:crew"])).toEqual([[12]]);
    for (const [table, strays, blanks] of [
      ["film", 1, 0],
      ["boat", 2, 1],
    ]) {
      const selection = await select(site.request(`/d/${table}?_facet_range=crew`));
      const counts = new TableCounts(selection);
      const { others, setAside } = (await counts.compared(counts.facets[0])).value;
      expect(others + setAside).toBe(strays);
      const parts = [];
      await drawPictures(selection, ["crew"], (part) => parts.push(part.outcome.value));
      expect(parts).toMatchObject([{ strays, blanks }]);
    }
  });
});

test("a period's key is the same in SQL and out of it", async () => {
  const { connection } = new TestInstance({ d: bytes }).instance.database("d");
  for (const period of Object.values(PERIODS).filter(({ cycle }) => !cycle)) {
    for (const text of ["2021-01-03 23:59:59", "2024-12-30 00:00:00", "1969-07-20 20:17:40"]) {
      const time = Date.parse(`${text}Z`);
      const key = period.keyAt(time);
      expect(await connection.all({ sql: `select ${period.sql(`'${text}'`)}` })).toEqual([[key]]);
      expect([period.keyAt(period.startOf(key)), period.keyAt(period.startOf(key) - 1) < key]).toEqual([
        key,
        true,
      ]);
    }
  }
});

describe("permissions", () => {
  const siteWith = (database) => new TestInstance({ d: bytes }, { databases: { d: database } });

  test("a formula in an address needs execute-sql, and one in the config does not", async () => {
    const tables = {
      film: { formulas: { half: "budget / 2", broken: "nope" }, sort_desc: "half" },
      artist: { formulas: { loud: "upper(name)" } },
    };
    const site = siteWith({ allow_sql: false, tables });
    expect((await site.get(at("/d/film.json", PROFIT))).status).toBe(403);
    expect(await site.json("/d/film.json?_add=artist_id.loud&_size=1")).toMatchObject({
      rows: [{ half: 2, "artist_id.loud": "ABE" }],
      warnings: [expect.stringContaining("In the formula broken")],
    });
  });

  test.each([
    "(select word from secret)",
    "(select word from main.'SECRET')",
    "(select sql from sqlite_master)",
    "(select 1 where 'hush' in secret)",
    "[artist_id.name]",
  ])("%s cannot read a table that the visitor may not view", async (formula) => {
    const site = siteWith({ tables: { secret: { allow: false }, artist: { allow: false } } });
    expect((await site.get(at("/d/film.json", ["_add", `x=${formula}`]))).status).toBe(400);
  });
});

describe("an address follows its formula", () => {
  const href = Href.parse(
    "/d/t?_add=year%3Da-b&_add=big%3Dyear>1&year__gt=0&year.x=1&_group=sold:year&_group=year:by5&_agg=sum:n*year&_sort=sum:n*year&_facet=big",
  );

  test("to a new name", () => {
    expect(
      withFormulaChanged(href, "year", "y 2", "a+b", ["year.x"]).pairs.map((pair) => pair.join("=")),
    ).toEqual([
      "_add=y 2=a+b",
      "_add=big=[y 2]>1",
      "y 2__gt=0",
      "year.x=1",
      "_group=sold:year",
      "_group=y 2:by5",
      "_agg=sum:n*y 2",
      "_sort=sum:n*y 2",
      "_facet=big",
    ]);
  });

  test("when it is removed", () => {
    expect(withoutField(href, "year=a-b", ["year.x"]).pairs).toEqual([
      ["year.x", "1"],
      ["_group", "sold:year"],
    ]);
  });
});
