import { expect, test } from "vitest";
import { buildDatabase } from "../testing/databases";
import { TestInstance } from "../testing/instances";

const SQL = `create table a (id integer primary key, day text, tags text, kind text);
  insert into a values (1, '2024-01-01', '["x"]', 'k');
  create table Z (z2 references a (id), z1 references a (id), primary key (z1, z2));`;
const site = new TestInstance(
  { db: await buildDatabase(SQL) },
  {
    databases: {
      db: {
        tables: { a: { facets: [{ array: "tags" }, { date: "day" }, "kind"] } },
        queries: {
          bare: "PRAGMA user_version;",
          called: "pragma main.table_info('Z')",
          setting: "pragma user_version = 3",
          hidden: "pragma user_version(3)",
        },
      },
    },
  },
);

test("lists come in Datasette's order", async () => {
  expect((await site.json("/db.json")).tables.map(({ name }) => name)).toEqual(["Z", "a"]);
  const { foreign_key_tables } = await site.json("/db/a/1.json?_extra=foreign_key_tables");
  expect(foreign_key_tables.map(({ other_column }) => other_column)).toEqual(["z1", "z2"]);
  const { sorted_facet_results } = await site.json("/db/a.json?_facet=id&_extra=sorted_facet_results");
  expect(sorted_facet_results.map(({ name }) => name)).toEqual(["tags", "day", "kind", "id"]);
});

test("a key with the wrong number of parts is a 400", async () => {
  const statuses = ["1", "1,2,3,4", "1,2"].map(async (key) => (await site.get(`/db/Z/${key}.json`)).status);
  expect(await Promise.all(statuses)).toEqual([400, 400, 404]);
});

test("a canned PRAGMA may read, and may not set", async () => {
  expect((await site.json("/db/called.json")).rows.map(({ name }) => name)).toEqual(["z2", "z1"]);
  for (const path of ["/db/setting.json", "/db/hidden.json", "/db.json?sql=pragma+user_version"])
    expect((await site.get(path)).status, path).toBe(400);
  expect((await site.json("/db/bare.json")).rows).toEqual([{ user_version: 0 }]);
});
