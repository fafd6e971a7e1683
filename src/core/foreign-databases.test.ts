import { describe, expect, test } from "vitest";
import { walk } from "../testing/conformance";
import { buildDatabase, readFixture } from "../testing/databases";
import { TestInstance } from "../testing/instances";
import { Href } from "./addresses/href";
import type { TablePage } from "./pages/table-page";

const NAMES = ["android", "anki", "calibre", "cjk", "fk", "latin", "times", "tok", "u16"];
const open = (): TestInstance =>
  new TestInstance(
    Object.fromEntries(NAMES.map((name) => [name, new Uint8Array(readFixture(`foreign/${name}.db`))])),
  );
const site = open();

interface Reply {
  error?: string;
  count: number;
  rows: Record<string, unknown>[];
  facet_results: {
    results: Record<string, { results: { value: unknown; count: number; toggle_url: string }[] }>;
  };
}
const get = async (path: string, from = site): Promise<Reply> => {
  const reply = (await from.json(path)) as Reply;
  if (reply.error) throw new Error(reply.error);
  return reply;
};

test.each([
  ["/android/shop.json?_sort=name", "name", ["Apothecary", "bakery", "Cobbler", "deli"]],
  ["/android/shop.json?kind=food", "_id", [1, 4]],
  ["/u16/t.json?_search=park", "id", [1]],
  ["/_memory.json?sql=select count(*) as n from fk.pet", "n", [2]],
  ["/tok/mail.json?_search=garden", "id", [1]],
  ["/tok/mail.json?_search_subject=garden", "id", [1]],
  ["/tok/note.json?_search=garden", "id", [1]],
  ["/cjk/tri.json?_search=公园", "id", [2]],
  ["/cjk/tri.json?_search=図書館 勉強", "id", [1]],
  ["/cjk/uni.json?_search=図書館", "id", [1]],
  ["/cjk/less4.json?_search=fox", "rowid", [1]],
  ["/cjk/less5.json?_search=fox", "rowid", [1]],
  ["/times/visit.json?unix_s__date=2023-11-15", "id", [2, 3, 4]],
  ["/times/visit.json?chrome_us__date=2023-11-15", "id", [2, 3, 4]],
  ["/times/visit.json?us_date__date=2023-11-15", "id", [2, 3, 4]],
  [
    "/times/visit.json?unix_s__gte=2023-11-15T12:00&unix_s__lt=2023-11-16",
    "unix_s",
    [1700057600, 1700086400],
  ],
  [
    "/fk/wrote.json?_labels=on",
    "work_id",
    [
      { value: 1, label: "Ode" },
      { value: 2, label: "Saga" },
    ],
  ],
  ["/calibre/rx.json", "id", [2]],
  ["/latin/c.json", "name", ["Kane", "Kähler", "Köhler", "Zed"]],
  ["/latin/c.json?_search=köhler malmo", "city", ["Malmö"]],
])("%s", async (path, column, expected) => {
  // A fresh instance, so that no case leans on what another has mended.
  expect((await get(path, open())).rows.map((row) => row[column])).toEqual(expected);
});

test.each([
  ["/android/shop", 4],
  ["/anki/fields", 2],
  ["/anki/tags", 3],
  ["/latin/c", 4],
])("%s counts, pages, facets and has a page for each row", async (path, count) => {
  expect((await get(`${path}.json?_extra=count`, open())).count).toBe(count);
  const { grid } = (await site.page(path)) as TablePage;
  for (const { href } of grid.rows) expect((await site.page(href!)).kind).toBe("row");
  for (const { name } of grid.columns) {
    for (const sort of ["_sort", "_sort_desc"]) {
      const rows = await walk((href) => site.get(href), `${path}.json?_size=1&${sort}=${name}`, 10);
      expect(new Set(rows.map((row) => JSON.stringify(row))).size).toBe(count);
    }
    const { results } = (await get(`${path}.json?_facet=${name}&_extra=facet_results`)).facet_results.results[
      name
    ]!;
    for (const value of results) expect((await get(value.toggle_url)).rows).toHaveLength(value.count);
  }
});

test("bytes that are not UTF-8 survive an address, and read well in CSV", async () => {
  expect(Href.parse("/t?a=Malm%F6+%C3%A9&b==%").toString()).toBe("/t?a=Malm%F6+%C3%A9&b=%3D%25");
  expect((await get("/latin/c.json?city=Malm%F6")).rows).toHaveLength(2);
  expect((await site.get("/latin/c.csv")).text).toContain("Köhler,Malmö");
});

test("text with a zone keeps its own day", async () => {
  const { results } = (await get("/times/visit.json?_facet_date=health&_extra=facet_results")).facet_results
    .results.health!;
  expect(results).toHaveLength(11);
  for (const { toggle_url, count } of results) expect((await get(toggle_url)).rows).toHaveLength(count);
});

test("columns that share a name are all kept", async () => {
  const joined = await get("/fk.json?sql=select * from pet join owner on owner.id = pet.owner_id");
  expect(Object.keys(joined.rows[0]!)).toEqual(["id", "name", "owner_id", "o2", "gone", "id:1", "name:1"]);
  expect((await get('/fk.json?sql=select 1 a, 2 a, 3 "a:1", 4 a')).rows).toEqual([
    { a: 1, "a:2": 2, "a:1": 3, "a:3": 4 },
  ]);
});

test("the stand-in for a collation is told, and known to the schema", async () => {
  const schema = await site.instance.database("android").schema();
  expect(schema.caveat("android")).toContain("LOCALIZED, UNICODE");
  expect((await schema.table("shop")).columns.map(({ collation }) => collation)).toEqual([
    "BINARY",
    "NOCASE",
    "NOCASE",
  ]);
  expect((await site.instance.database("fk").schema()).caveat("fk")).toBeUndefined();
});

test("a computed text column of a view compares as text", async () => {
  const views = new TestInstance({
    d: await buildDatabase(
      "create view v as select strftime('%Y', column1) as year from (values ('1999-01-01'), ('2001-01-01'))",
    ),
  });
  expect((await get("/d/v.json?year__gte=2000", views)).rows).toEqual([{ year: "2001" }]);
});

describe.each([
  [
    "SpatiaLite",
    ["geometry_columns", "vector_layers_auth", "SE_fonts", "idx_parks_geom_node", "SpatialIndex"],
  ],
  ["GeoPackage", ["gpkg_contents", "rtree_parks_geom"]],
])("%s", (_kind, machinery) => {
  test("hides its own tables", async () => {
    const names = [...machinery, "parks", "networks_of_paths"];
    const gis = new TestInstance({
      d: await buildDatabase(names.map((name) => `create table ${name} (x);`).join("")),
    });
    const schema = await gis.instance.database("d").schema();
    expect(names.filter((name) => schema.isInternal(name))).toEqual(machinery);
  });
});
