import { expect, test } from "vitest";
import { patched } from "../../sqlite/writing/patch";
import { buildDatabase, connect, engines, readFixture } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import { performPost } from "./perform";

const SCHEMA = `create table notes (id integer primary key, title text not null, extra);
  insert into notes values (1, 'one', null), (2, 'two', 'kept');
  create table "a ""b" (x text, y int, "z; --", primary key (x, y)) without rowid;
  insert into "a ""b" values ('p/q', 1, 'old');
  create view titles as select title from notes;`;

async function post(path, body, config) {
  const db = await buildDatabase(SCHEMA);
  const site = new TestInstance({ db }, config);
  const text = typeof body === "string" ? body : JSON.stringify(body);
  const { result, step, events } = await performPost(engines, site.request(`/db/${path}`), text);
  const blob = step && patched(new Blob([db]), step.patch);
  const after = connect(blob ? new Uint8Array(await blob.arrayBuffer()) : db);
  return {
    status: result.status,
    json: JSON.parse(result.body),
    events: events.map(({ name }) => name),
    blob,
    all: (sql) => after.all({ sql }),
  };
}

test("insert stores each kind of value exactly", async () => {
  const extras = [
    "9223372036854775807",
    "1.0",
    '"007"',
    '{"$base64": true, "encoded": "AP8="}',
    '[1, 2.0, "x"]',
    "true",
  ];
  const { status, events, all } = await post(
    "notes/-/insert",
    `{"rows": [${extras.map((extra) => `{"title": "t", "extra": ${extra}}`)}]}`,
  );
  expect([status, events]).toEqual([201, ["insert-rows"]]);
  expect((await all("select extra from notes where id > 2")).flat()).toEqual([
    2n ** 63n - 1n,
    1,
    "007",
    Uint8Array.of(0, 255),
    '[1, 2.0, "x"]',
    1n,
  ]);
});

test("ignore keeps a row, replace replaces it, and alter adds a column", async () => {
  const row = { id: 2, title: "new" };
  const second = "select * from notes where id = 2";
  expect(await (await post("notes/-/insert", { row, ignore: true })).all(second)).toEqual([
    [2n, "two", "kept"],
  ]);
  expect(await (await post("notes/-/insert", { row, replace: true })).all(second)).toEqual([
    [2n, "new", null],
  ]);
  const altered = await post("notes/-/insert", { row: { title: "t", 'sc"ore': 1.5 }, alter: true });
  expect(altered.json.rows).toEqual([{ id: 3, title: "t", extra: null, 'sc"ore': 1.5 }]);
  expect(altered.events).toEqual(["alter-table", "insert-rows"]);
});

test("upsert changes only the columns given, and adds the rows that are new", async () => {
  const { all } = await post("notes/-/upsert", {
    rows: [
      { id: 1, extra: "set" },
      { id: 5, title: "five" },
    ],
  });
  expect(await all("select * from notes")).toEqual([
    [1n, "one", "set"],
    [2n, "two", "kept"],
    [5n, "five", null],
  ]);
});

test("update and delete find a row by an encoded compound key", async () => {
  const updated = await post("a+~22b/p~2Fq,1/-/update", { update: { "z; --": "new" }, return: true });
  expect(updated.json).toEqual({ ok: true, rows: [{ x: "p/q", y: 1, "z; --": "new" }] });
  const deleted = await post("a+~22b/p~2Fq,1/-/delete", "");
  expect([deleted.events, await deleted.all('select * from "a ""b"')]).toEqual([["delete-row"], []]);
});

test("create takes columns or rows", async () => {
  const described = await post("-/create", {
    table: "t",
    pk: "id",
    columns: [
      { name: "id", type: "integer" },
      { name: "n", not_null: true, default: "it's" },
    ],
  });
  expect(await described.all("select name, type, dflt_value, pk from pragma_table_info('t')")).toEqual([
    ["id", "INTEGER", null, 1n],
    ["n", "TEXT", "'it''s'", 0n],
  ]);
  const filled = await post("-/create", { table: "t", rows: [{ a: 1, b: "x" }, { a: 2.5 }] });
  expect([filled.status, filled.json.row_count, await filled.all("select * from t")]).toEqual([
    201,
    2,
    [
      [1, "x"],
      [2.5, null],
    ],
  ]);
});

test("drop changes nothing until it is confirmed", async () => {
  const asked = await post("notes/-/drop", {});
  expect([asked.json.row_count, asked.blob]).toEqual([2, undefined]);
  const dropped = await post("notes/-/drop", { confirm: true });
  expect(await dropped.all("select 1 from sqlite_master where name = 'notes'")).toEqual([]);
});

test.each([
  ["notes/-/insert", "{", /Invalid JSON/],
  ["notes/-/insert", { row: { nope: 1 } }, /invalid columns: nope/],
  ["notes/-/insert", { rows: [{ title: "fine" }, { id: 1, title: "twin" }] }, /UNIQUE constraint/],
  ["notes/-/insert", '{"row": {"title": "t", "extra": 9223372036854775808}}', /too large/],
  ["notes/-/insert", { rows: Array(101).fill({ title: "t" }) }, /maximum allowed is 100/],
  ["notes/-/upsert", { rows: [{ title: "t" }] }, /missing primary key/],
  ["notes/9/-/delete", "", /not found/i],
  ["titles/-/insert", { row: { title: "t" } }, /is a view/],
  [
    "-/create",
    { table: "t", columns: [{ name: "a", type: "text); drop table notes; --" }] },
    /Unsupported column type/,
  ],
  ["notes", {}, /Method not allowed/],
])("%s refuses bad request %#", async (path, body, message) => {
  await expect(post(path, body)).rejects.toThrow(message);
});

test("replace and alter each need their own permission", async () => {
  const config = { permissions: { "update-row": false, "alter-table": false } };
  expect((await post("notes/-/insert", { row: { title: "t" } }, config)).status).toBe(201);
  await expect(post("notes/-/insert", { row: { title: "t" }, replace: true }, config)).rejects.toThrow(
    /may not update-row/,
  );
  await expect(post("notes/-/insert", { row: { title: "t", n: 1 }, alter: true }, config)).rejects.toThrow(
    /may not alter-table/,
  );
});

test.each([
  ["FTS4", "essays", "-/insert", { row: { body: "zebra" } }, 4],
  ["FTS5", "objects", "1/-/update", { update: { note: "zebra" } }, 1],
])("search follows a write under %s, with no triggers", async (_module, table, action, body, id) => {
  const db = new Uint8Array(readFixture("museum.db"));
  const request = new TestInstance({ db }).request(`/db/${table}/${action}`);
  const { step } = await performPost(engines, request, JSON.stringify(body));
  const after = new Uint8Array(await patched(new Blob([db]), step.patch).arrayBuffer());
  expect(
    await new TestInstance({ db: after }).json(`/db/${table}.json?_search=zebra&_shape=arrayfirst`),
  ).toEqual([id]);
});
