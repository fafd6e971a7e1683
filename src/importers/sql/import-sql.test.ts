import { expect, test } from "vitest";
import { importAll, importOne, input } from "../test-support";

const sql = (content) => importOne("t.sql", content);

test("runs a script with triggers, comments and shell commands, whatever it is called", async () => {
  const script = `-- a comment; here\r.mode csv\r/* more; */ pragma journal_mode = wal;
    create table t (a text); create trigger more after insert on t begin update t set a = a || ';'; end;
    insert into t values ('é;')`.replaceAll("\n", "\r");
  expect(await importOne("raw", Buffer.from(script, "latin1"))).toMatchObject({
    format: "sql",
    rows: [["é;;"]],
  });
});

test("a script that needs FTS5, followed by a CSV", async () => {
  const script = "create virtual table f using fts5(body); insert into f values ('hello world');";
  const { query } = await importAll(input("s.sql", script), input("c.csv", "a\n1\n"));
  expect(await query("select body, a from f('hello'), c")).toEqual([["hello world", 1n]]);
});

test("a dump that holds an FTS5 table", async () => {
  const { query, tables } = await sql(`PRAGMA foreign_keys=OFF;
    BEGIN TRANSACTION;
    CREATE TABLE t(a);
    INSERT INTO t VALUES(1);
    PRAGMA writable_schema=ON;
    INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','f','f',0,'CREATE VIRTUAL TABLE f using fts5(body)');
    CREATE TABLE IF NOT EXISTS 'f_data'(id INTEGER PRIMARY KEY, block BLOB);
    INSERT INTO f_data VALUES(1,X'0101');
    INSERT INTO f_data VALUES(10,X'000000000101010001010101');
    INSERT INTO f_data VALUES(137438953473,X'0000000e063068656c6c6f01020204');
    CREATE TABLE IF NOT EXISTS 'f_idx'(segid, term, pgno, PRIMARY KEY(segid, term)) WITHOUT ROWID;
    INSERT INTO f_idx VALUES(1,X'',2);
    CREATE TABLE IF NOT EXISTS 'f_content'(id INTEGER PRIMARY KEY, c0);
    INSERT INTO f_content VALUES(1,'hello');
    CREATE TABLE IF NOT EXISTS 'f_docsize'(id INTEGER PRIMARY KEY, sz BLOB);
    INSERT INTO f_docsize VALUES(1,X'01');
    CREATE TABLE IF NOT EXISTS 'f_config'(k PRIMARY KEY, v) WITHOUT ROWID;
    INSERT INTO f_config VALUES('version',4);
    PRAGMA writable_schema=OFF;
    COMMIT;`);
  expect(tables).toMatchObject([{ name: "t", rows: 1 }]);
  expect(await query("select body from f('hello')")).toEqual([["hello"]]);
});

test("keeps the rows of a transaction that was left open", async () => {
  const { rows, notes } = await sql("begin; create table t (a); insert into t values (1);");
  expect([rows, notes]).toEqual([[[1n]], [expect.stringContaining("ends inside a transaction")]]);
});

test.each([
  ["create table t (a unique);\n\n-- next\ninsert into t values (1), (1);", /line 4.*UNIQUE/],
  ["create table t (a);\ninsert into t values ('cut", /line 2.*unrecognized token/],
  ["create table t (a);\n.import x.csv t", /line 2.*sqlite3 program/],
  ["create table t (a);\nattach ':memory:' as x;", /line 2.*cannot attach/],
  ["begin; create table t (a); rollback;", /no table or row/],
  ["select 1;", /no table or row/],
])("refuses %j", async (script, reason) => {
  expect((await sql(script)).error).toMatch(reason);
});

test("a failed script is undone, and a script's settings end with it", async () => {
  const { query } = await importAll(
    input("a.sql", "create table a (x); insert into a values (1); pragma query_only = 1;"),
    input("b.sql", "delete from a; create table b (x); oops;"),
    input("c.csv", "x\n2\n"),
  );
  expect(await query("select name from sqlite_schema")).toEqual([["a"], ["c"]]);
  expect(await query("select * from a, c")).toEqual([[1n, 2n]]);
});
