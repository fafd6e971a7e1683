import { describe, expect, test } from "vitest";
import { buildDatabase, readFixture } from "../testing/databases";
import { museumInstance, TestInstance } from "../testing/instances";
import { realText } from "./formats/value-text";
import { QUERY_EXTRAS } from "./query/query-replies";
import { ROW_EXTRAS } from "./table/row-replies";
import { TABLE_EXTRAS } from "./table/table-extras";

const museum = museumInstance();
const sql = (text, rest = "", format = "json") =>
  `/museum/-/query.${format}?sql=${encodeURIComponent(text)}${rest}`;

describe("JSON", () => {
  test("the next page is in the link header of any shape", async () => {
    const { headers } = await museum.get("/museum/labels.json?_shape=array&_size=3");
    expect(headers).toEqual({
      "content-type": "application/json; charset=utf-8",
      link: '</museum/labels.json?_shape=array&_size=3&_next=50%7E25>; rel="next"',
    });
  });

  test("infinity and embedded 64-bit integers stay exact", async () => {
    const href = sql(
      `select -9e999 as i, '[9007199254740993,\n1.0]' as j, 'no' as k`,
      "&_shape=array&_json=j&_json=k",
    );
    expect((await museum.get(`${href}&_json_infinity=1`)).text).toBe(
      '[{"i": -Infinity, "j": [9007199254740993, 1.0], "k": "no"}]',
    );
  });

  test.each([
    [1e16, "1e+16"],
    [1e15, "1000000000000000.0"],
    [0.0001, "0.0001"],
    [1.5e-5, "1.5e-05"],
    [-0, "-0.0"],
  ])("the REAL %d is written as Python writes it", (value, text) => expect(realText(value)).toBe(text));

  test("a query is cut at max_returned_rows", async () => {
    const { rows, truncated } = await museum.json(sql("select * from shelves"));
    expect([rows.length, truncated]).toEqual([1000, true]);
  });

  test.each([
    ["/museum/objects.json?", TABLE_EXTRAS],
    ["/museum/displayed.json?", TABLE_EXTRAS],
    ["/museum/objects/1.json?", ROW_EXTRAS],
    ["/museum/find.json?", QUERY_EXTRAS],
  ])("%s gives every extra that it lists", async (href, extras) => {
    const names = (await museum.json(`${href}_extra=extras`)).extras.map(({ name }) => name);
    expect(names).toEqual(Object.keys(extras));
    expect(Object.keys(await museum.json(`${href}_extra=${names}`))).toEqual(expect.arrayContaining(names));
  });

  test("filters are described as Datasette describes them", async () => {
    const json = await museum.json(
      "/museum/objects.json?kind=textile&id__gte=3&note__notnull=1&_search=mask&_sort_desc=id&_extra=human_description_en",
    );
    expect(json.human_description_en).toBe(
      'where search matches "mask", id ≥ 3, kind = "textile" and note is not null sorted by id descending',
    );
  });

  test("the filter form's own arguments are understood", async () => {
    const href =
      "/museum/donors.json?_filter_column=city&_filter_op=exact&_filter_value=Ghent&_sort=name&_sort_by_desc=on&_shape=arrayfirst";
    expect(await museum.json(href)).toEqual([3, 5]);
  });
});

describe("CSV", () => {
  test("_stream gives every row of a query, and of a labelled table", async () => {
    expect(
      (await museum.get(sql("select slot from shelves", "&_stream=on&_header=off", "csv"))).text.split(
        "\r\n",
      ),
    ).toHaveLength(1101);
    const href = "/museum/objects.csv?_labels=on&_sort=height";
    expect((await museum.get(`${href}&_stream=on`)).text).toBe((await museum.get(`${href}&_size=max`)).text);
  });

  test("_safe keeps a formula as text, and a number as a number", async () => {
    const href = sql(`select '=1+1' as "@a", -1 as b, ' -x' as c, 'a;=b' as d, x'00ff' as e`, "", "csv");
    expect((await museum.get(`${href}&_safe=on`)).text).toBe(
      `\ufeff'@a,b,c,d,e\r\n'=1+1,-1,' -x,"a;=b","data:application/octet-stream;base64,AP8="\r\n`,
    );
    expect((await museum.get(href)).text).toMatch(/^@a,b,c,d,e\r\n=1\+1,-1, -x,a;=b,\/museum/);
  });

  test("a lone empty cell is quoted, and no rows still give a header", async () => {
    expect((await museum.get(sql("select null as a", "", "csv"))).text).toBe('a\r\n""\r\n');
    expect((await museum.get("/museum/nothing_yet.csv")).text).toBe("id,name\r\n");
  });

  test("a name cannot break out of the download's header", async () => {
    const site = new TestInstance({ d: await buildDatabase('create table "é""\r\nx/y" (a)') });
    const { headers } = await site.get("/d/~C3~A9~22~0D~0Ax~2Fy.csv?_dl=1");
    expect(headers["content-disposition"]).toBe(
      `attachment; filename="____x_y.csv"; filename*=UTF-8''%C3%A9%22__x_y.csv`,
    );
  });

  test("an endless export stops at max_csv_mb", async () => {
    const site = new TestInstance({}, { settings: { max_csv_mb: 1 } });
    const endless = "with recursive n(i) as (select 1 union all select i + 1 from n) select i from n";
    expect((await site.get(`/_memory.csv?_stream=1&sql=${encodeURIComponent(endless)}`)).text).toContain(
      "over 1 MB",
    );
  });
});

describe("search", () => {
  test("a table with no index is scanned for every word, whatever the case", async () => {
    expect(await museum.json("/museum/makers.json?_search=ōTSU+japan&_shape=arrayfirst")).toEqual(["k/o"]);
    expect(await museum.json("/museum/labels.json?_search=%25&_shape=arrayfirst")).toEqual(["50%"]);
    expect(await museum.json("/museum/donors.json?_search_city=ghent&_shape=arrayfirst")).toEqual([3, 5]);
  });

  test.each(["fts4", "fts5"])("%s results can come best first, page by page", async (module) => {
    const site = new TestInstance({
      d: await buildDatabase(`create table t (body); insert into t values ('cat a b c d'), ('cat cat cat'), ('dog'), ('cat cat b'), ('x'), ('y'), ('z');
        create virtual table t_fts using ${module} (body, content="t"); insert into t_fts (t_fts) values ('rebuild')`),
    });
    const first = await site.json("/d/t.json?_search=cat&_relevance=on&_size=2");
    expect([...first.rows, ...(await site.json(first.next_url)).rows].map(({ rowid }) => rowid)).toEqual([
      2, 4, 1,
    ]);
  });
});

test("a BLOB is fetched by its key, or by its hash from a query or a view", async () => {
  const site = new TestInstance({
    d: await buildDatabase(
      "create table t (b); insert into t values (x'6869'), (x'796f'); create view v as select * from t",
    ),
  });
  for (const href of ["/d/t.csv", "/d/v.csv", "/d.csv?sql=select+b+from+t"]) {
    const link = (await site.get(href)).text.trim().split("\r\n")[2].replace(/^2,/, "");
    expect(await site.get(link)).toMatchObject({
      text: "yo",
      headers: { "content-type": "application/binary" },
    });
  }
});

test("_memory joins databases, across both engines", async () => {
  const other = await buildDatabase("create table notes (id, text); insert into notes values (2, 'wide')");
  const site = new TestInstance({ museum: new Uint8Array(readFixture("museum.db")), "my notes": other });
  const join = encodeURIComponent('select max_x, text from museum.plots join "my notes".notes using (id)');
  expect((await site.json(`/_memory.json?sql=${join}`)).rows).toEqual([{ max_x: 8, text: "wide" }]);
});

test("a database lists its tables, hiding the machinery and surviving a broken view", async () => {
  const { tables, views, queries } = await museum.json("/museum.json");
  expect(tables.find(({ name }) => name === "objects")).toMatchObject({
    count: 240,
    fts_table: "objects_fts",
    primary_keys: ["id"],
  });
  expect(tables.filter(({ hidden }) => !hidden).map(({ name }) => name)).toEqual(
    "donors essays frames galleries labels makers nothing_yet object_themes objects odd/name.csv oddities plots shelves themes visits".split(
      " ",
    ),
  );
  expect([views, queries].map((list) => list.map(({ name }) => name))).toEqual([
    ["displayed", "kind_totals"],
    ["kinds", "find"],
  ]);
  const site = new TestInstance({
    d: await buildDatabase("create table t (a references gone); create view v as select * from gone"),
  });
  expect((await site.json("/.json")).databases[0].tables_and_views_truncated).toMatchObject([
    { count: 0 },
    { error: "no such table: main.gone" },
  ]);
});

test("the instance describes itself", async () => {
  expect(await museum.json("/-/settings.json")).toMatchObject({ ok: true, default_page_size: 100 });
  expect((await museum.json("/-/databases.json")).databases).toMatchObject([
    { name: "museum", size: 212992 },
  ]);
  expect((await museum.json("/-/versions.json")).sqlite.version).toMatch(/^3\./);
  expect((await museum.json("/-/config.json")).title).toBe("The Museum");
  expect((await museum.json("/museum/themes/-/schema.json")).schema).toBe(
    "CREATE TABLE themes (id integer primary key, label text);",
  );
  expect((await museum.get("/-/schema.md")).text).toContain("CREATE VIEW displayed");
  expect((await museum.get("/-/constructor.json")).status).toBe(404);
});

test.each([
  ["default_allow_sql", "/d.json?sql=select+1", 403],
  ["default_allow_sql", "/d/t.json?_where=1", 403],
  ["allow_download", "/d.db", 403],
  ["allow_facet", "/d/t.json?_facet=a", 400],
  ["allow_csv_stream", "/d/t.csv?_stream=1", 400],
])("%s turns off %s", async (setting, href, status) => {
  const d = await buildDatabase("create table t (a)");
  expect((await new TestInstance({ d }).get(href)).status).toBe(200);
  expect((await new TestInstance({ d }, { settings: { [setting]: false } }).get(href)).status).toBe(status);
});
