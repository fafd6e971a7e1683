import { expect, test } from "vitest";
import { walk } from "../testing/conformance";
import { buildDatabase } from "../testing/databases";
import { museumInstance, TestInstance } from "../testing/instances";

// Each test is a fault that Datasette 1.0a37 has, and the answer that Loupe gives in its place.
const museum = museumInstance();
const ids = (query) => museum.json(`/museum/${query}&_shape=arrayfirst&_size=max`);
const get = (href) => museum.get(href);

test("the first page of a sort has a tie-breaker", async () => {
  const rows = await walk(get, "/museum/shelves.json?bay=B&_sort_desc=slot&_size=30");
  expect([rows.length, new Set(rows.map((row) => JSON.stringify(row))).size]).toEqual([110, 110]);
});

test.each([
  ["note__contains=%25", 30],
  ["note__contains=_", 30],
  ["note__contains=%5C", 0],
  ["note__notcontains=%25", 180],
  ["note__startswith=_", 0],
  ["note__startswith=100%25", 30],
  ["note__endswith=%25", 0],
  ["note__like=%25", 210],
])("%s matches %i rows", async (filter, count) => {
  expect(await ids(`objects.json?${filter}`)).toHaveLength(count);
});

test("a column with no type is compared with the number as well as the text", async () => {
  expect(await ids("oddities.json?anything=1")).toEqual([1, 2]);
  expect(await ids("oddities.json?anything__in=2.5,10")).toEqual([3, 7]);
  expect(await ids("oddities.json?anything__not=1")).toEqual([3, 5, 6, 7]);
  expect(await ids("kind_totals.json?n=30")).toEqual(["Ceramic", "textile"]);
});

test.each(["", "+++", "%22%22", "%22+%22"])("the search %j is no search", async (text) => {
  expect(await ids(`objects.json?_search=${text}`)).toHaveLength(240);
});

test.each(["'docs'", "docs", "[docs]", "`DOCS`"])("an index with content=%s is found", async (content) => {
  const site = new TestInstance({
    d: await buildDatabase(`create table docs (n int unique, body); insert into docs values (7, 'running'), (8, 'sits');
      create virtual table ix using fts5 (body, content = ${content}, content_rowid = n, tokenize = porter);
      insert into ix (ix) values ('rebuild')`),
  });
  const page = await site.page("/d/docs?_search=runs");
  expect(page.grid.rows.map(({ cells }) => cells[1].value)).toEqual([7n]);
  expect(page.search.highlight.terms).toContain("running");
});

test("a row's JSON takes _labels", async () => {
  const { rows } = await museum.json("/museum/objects/1.json?_labels=on");
  expect(rows[0].gallery_id).toEqual({ value: 2, label: "Rotunda" });
});

test("paging a column of mixed types loses nothing", async () => {
  const rows = await walk(get, "/museum/oddities.json?_sort=anything&_size=1");
  expect(rows.map(({ id }) => Number(id.integer))).toEqual([4, 1, 3, 7, 5, 2, 6]);
});

test("a table's CSV goes on past a BLOB, and links to it", async () => {
  const lines = (await get("/museum/oddities.csv?_col=bytes")).text.trim().split("\r\n");
  expect(lines).toHaveLength(8);
  expect(lines[1]).toBe("1,/museum/oddities/1.blob?_blob_column=bytes");
});

test("a double quote may be in a name", async () => {
  const site = new TestInstance({
    d: await buildDatabase(`create table "a""b" ("c""d"); insert into "a""b" values (1), (2)`),
  });
  expect((await site.json("/d/a~22b.json?c%22d=2&_sort=c%22d")).rows).toEqual([{ rowid: 2, 'c"d': 2 }]);
});

test.each([
  ["_facet=absent", "absent"],
  ["_facet_array=absent", "absent"],
  ["_through=oops", "three keys"],
  ['_through={"table":"absent","column":"a","value":"1"}', "absent"],
  ['_through={"table":"object_themes","column":"absent","value":"1"}', "absent"],
  ['_through={"table":"donors","column":"id","value":"1"}', "foreign key"],
  ["id__in=[1,", "JSON list"],
  ["id__notin=[[1]]", "JSON list"],
  ["_next=1,2,3", "first page"],
  ["_extra=absent", "absent"],
  ["_timelimit=soon", "milliseconds"],
  ["_search=a&_fts_table=absent", "absent"],
])("%s is a 400 that says %j", async (query, cause) => {
  expect(await museum.json(`/museum/objects.json?${query}`)).toMatchObject({
    ok: false,
    status: 400,
    error: expect.stringContaining(cause),
  });
});

test("a filter on an unknown column or operator is reported", async () => {
  const { warnings } = await museum.page("/museum/objects?colour=red&kind__resembles=x");
  expect(warnings).toEqual([
    expect.stringContaining("no column called colour"),
    expect.stringContaining("no operator called resembles"),
  ]);
});

test("column__exact marks its facet value, whose link removes it", async () => {
  const json = await museum.json("/museum/objects.json?kind__exact=textile&_facet=kind");
  expect(json.facet_results.results.kind.results).toMatchObject([
    { selected: true, toggle_url: "/museum/objects.json?_facet=kind" },
  ]);
});
