import { describe, expect, test } from "vitest";
import { buildDatabase, bytesSource, connect, engines, readFixture } from "../../testing/databases";
import { Connection } from "../connection";
import { EditableDatabase } from "../writing/editable-database";
import { PatchedFile } from "../writing/patched-file";

const fixture = (name: string): Uint8Array<ArrayBuffer> => new Uint8Array(readFixture(`foreign/${name}.db`));
const column = async (connection: Connection, sql: string): Promise<unknown[]> =>
  (await connection.all({ sql })).map(([value]) => value);

/** Every index is in BINARY order, which the stand-in's is not, under a name that no engine knows. */
const misordered = (script: string): Promise<Uint8Array> =>
  buildDatabase(`${script}; pragma writable_schema = on;
    update sqlite_master set sql = replace(sql, 'collate binary', 'collate "ja"')`);

const NAMES = `with recursive n (i) as (select 1 union all select i + 1 from n where i < 600)
  select char(iif(i % 2, 65, 97) + i % 26) || (1000 + i) as name, i from n`;

describe.each([
  [
    "a unique column before the key",
    "create table t (name text unique collate binary, n integer(10) primary key)",
  ],
  ["an index", "create table t (name text collate binary, n); create index i on t (name)"],
  [
    "a unique column",
    "create table t (n2 as (n >= 1.5e0 or x'00' is null), name text unique on conflict ignore collate binary, n unique)",
  ],
  [
    "a primary key",
    "create table t (name text constraint k primary key desc collate binary /* a, b */, n default -1.5 check (n<>0))",
  ],
  [
    "a table's constraints",
    "create table t (id integer primary key autoincrement, name text collate binary, n, unique (n), constraint u unique (name, n))",
  ],
  [
    "a table with no rowid",
    "create table t (name text collate binary primary key, n unique) without rowid; create index i on t (n desc)",
  ],
  [
    "a compound key with no rowid",
    'create table t ([name] text collate binary, n, primary key ("name" desc, n)) without rowid',
  ],
  [
    "an index that carries it",
    "create table t (name text collate binary, n primary key) without rowid; create unique index i on t (name, n)",
  ],
])("an unknown collation in %s", (_kind, definition) => {
  test.each([
    ["sql.js", ""],
    ["SQLite's own build", "create virtual table words using fts5 (word);"],
  ])("is never trusted by %s", async (_engine, extra) => {
    const bytes = await misordered(
      `pragma page_size = 512; ${extra} ${definition}; insert into t (name, n) ${NAMES}; analyze`,
    );
    const connection = connect(bytes);
    const ask = (sql: string): Promise<unknown[]> =>
      column(connection, `select * from (${sql}) ${extra && "where not exists (select 1 from words)"}`);
    const names = (await column(connection, NAMES)) as string[];
    const sorted = names.toSorted((a, b) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1));
    expect(await ask("select count(*) from t")).toEqual([600n]);
    expect(await ask("select name from t order by name")).toEqual(sorted);
    expect(await ask("select name from t order by name collate ja limit 9")).toEqual(sorted.slice(0, 9));
    expect(await ask("select max(name) from t")).toEqual(sorted.slice(-1));
    expect(await ask("select count(*) from t where name >= 'n'")).toEqual([
      BigInt(names.filter((name) => /^[n-z]/i.test(name)).length),
    ]);
    for (const i of [0, 1, 12, 299, 598, 599]) {
      expect(await ask(`select n from t where name = '${names[i]!.toUpperCase()}'`)).toEqual([BigInt(i + 1)]);
      expect(await ask(`select name from t where n = ${i + 1}`)).toEqual([names[i]]);
    }
    expect(await ask("select sql from sqlite_master where name = 't'")).toEqual([
      expect.stringContaining('collate "ja"'),
    ]);
  });
});

test("a collation that only an index or a view names, in UTF-16 and in a join", async () => {
  const script = `create table t (name); insert into t values ('b'), ('C'), ('a');
    create index i on t (name collate binary); create view v as select name from t order by name collate binary`;
  for (const encoding of ["UTF-8", "UTF-16be"]) {
    const bytes = await misordered(`pragma encoding = '${encoding}'; ${script}`);
    const joined = new Connection(engines, { attached: new Map([["d", bytesSource(bytes)]]) });
    for (const connection of [connect(bytes), joined]) {
      expect(await column(connection, "select count(*) from t")).toEqual([3n]);
      expect(await column(connection, "select * from v")).toEqual(["a", "b", "C"]);
      await expect(column(connection, "select 1 from t order by name collate typo")).rejects.toThrow("typo");
    }
  }
});

test("a write that would spoil an index is refused with the cause", async () => {
  const database = await EditableDatabase.open(engines, new PatchedFile(bytesSource(fixture("android"))), []);
  await expect(database.run({ sql: "insert into shop (name) values ('x')" })).rejects.toThrow("own program");
  expect((await database.run({ sql: "insert into sale (n) values (1)" })).changes).toBe(1);
  database.close();
});

test("UTF-16 has FTS5, and joins other databases", async () => {
  expect(await column(connect(fixture("u16")), "select rowid from t_fts where t_fts match 'park'")).toEqual([
    1n,
  ]);
  const joined = new Connection(engines, {
    attached: new Map(["u16", "fk"].map((name) => [name, bytesSource(fixture(name))])),
  });
  expect(await column(joined, "select count(*) from fk.pet")).toEqual([2n]);
  expect(await column(joined, "select name from pragma_database_list where name = 'u16'")).toEqual([]);
  const names = await column(connect(fixture("u16")), "select name from t where id = 1");
  expect(await column(joined, "select t.name from u16.t join fk.pet using (id) where id = 1")).toEqual(names);
  await expect(column(joined, "select * from u16.absent")).rejects.toThrow("no such table");
});

test("UTF-16 that cannot be converted is not called corrupt", async () => {
  const remote = new Connection(engines, { main: { ...bytesSource(fixture("u16")), remote: true } });
  await expect(column(remote, "select * from t_fts")).rejects.toThrow(/needs UTF-8/);
});

test("a statement that is tried again part-way gives each row once", async () => {
  const bytes = await buildDatabase(
    "create table a (x); create view b as select median(x) as y from a; create table c (z)",
  );
  expect(
    await column(connect(bytes), "select c.name from sqlite_master t, pragma_table_info(t.name) c"),
  ).toEqual(["x", "y", "z"]);
});
