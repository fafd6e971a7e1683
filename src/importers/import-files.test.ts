import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { parseHeader } from "../sqlite/file-format/parse-header";
import { engines } from "../testing/databases";
import { importFiles } from "./import-files";
import { importAll, importOne, input } from "./test-support";

const noise = (bytes) => createHash("shake256", { outputLength: bytes }).digest();
const manyRows = `a,b\n${"1,some text that fills the file\n".repeat(200_000)}`;

test("a refused file leaves nothing behind, and the others import", async () => {
  const { reports, query } = await importAll(
    input("a.csv", "x\n1\n"),
    input("b.csv", `${manyRows}2,"open\n3,x\n`),
    input("c.json", '[{"x": 2}]'),
  );
  expect(reports.map(({ tables, error }) => [tables.length, Boolean(error)])).toEqual([
    [1, false],
    [0, true],
    [1, false],
  ]);
  expect(await query("select name from sqlite_schema")).toEqual([["a"], ["c"]]);
  expect(await query("select * from a, c")).toEqual([[1n, 2n]]);
});

test("there is no database when every file is refused", async () => {
  expect((await importFiles([input("x.db", "Not found")], engines, () => {})).database).toBeUndefined();
});

test("progress runs forwards, and the file is as long as its header says", async () => {
  const fractions = [];
  const inputs = [input("a.csv", manyRows), input("b.csv", `${manyRows}x,y\n`)];
  const { database } = await importFiles(inputs, engines, ({ fraction }) => fractions.push(fraction));
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect([fractions[0], fractions.at(-1) <= 1]).toEqual([0, true]);
  expect(parseHeader(new Uint8Array(await database.slice(0, 100).arrayBuffer())).fileSize).toBe(
    database.size,
  );
});

test.each([
  ["in one reading", manyRows, 200_000n],
  ["that is read again for its last row", `${manyRows}x,y\n`, 200_001n],
  ["that starts again at a byte that is not UTF-8", Buffer.from(`${manyRows}2,é\n`, "latin1"), 200_001n],
])("a table of several segments, %s, is whole", async (_, content, count) => {
  const { query } = await importAll(
    input("s.sql", "create table s (a); pragma user_version = 7;"),
    input("t.csv", content),
  );
  const sql = "select (select count(*) from t), * from pragma_user_version, pragma_quick_check";
  expect(await query(sql)).toEqual([[count, 7n, "ok"]]);
});

test.each([
  ["x.csv", '[{"a": 1}]', "json"],
  ["x.json", "a,b\n1,2\n", "csv"],
  ["x.sql", "a,b\n1,2\n", "csv"],
  ["x.csv", "create table t (a);", "sql"],
  ["raw", "begin;end\n1;2\n", "csv"],
  ["raw", "name, age\nAnn, 3\n", "csv"],
])("%s holding %j is %s", async (name, content, format) => {
  const outcome = await importOne(name, content);
  expect([outcome.format, outcome.error]).toEqual([format, undefined]);
});

test.each([
  ["x.db", "Not found", /It is text that starts “Not found”/],
  ["x.txt", "It was late, and the rain had not stopped.\nShe left, closing the door.\n", /It is text/],
  ["x.txt", "apples\npears\n", /choose its delimiter/],
  ["x.db", noise(1000), /none of the formats.*encrypted/],
  ["x.bin", noise(4096), /none of the formats.*encrypted/],
  ["x.bin", noise(1000), /none of the formats.*Convert it/],
])("refuses %s, case %#", async (name, content, reason) => {
  expect((await importOne(name, content)).error).toMatch(reason);
});

test("a hint makes one column a table", async () => {
  const { query } = await importAll({ ...input("raw", "fruit\npear\n"), hint: "csv" });
  expect(await query("select fruit from raw")).toEqual([["pear"]]);
});

test("a table cannot take a name of SQLite's", async () => {
  expect((await importOne("sqlite_master.csv", "a\n1\n")).tables[0].name).toBe("_sqlite_master");
});

const script = input(
  "s.sql",
  "create table T (id integer primary key on conflict replace, v text, n real); insert into t values (1, 'old', 0);",
);

test("rows that fit a script's table are added to it, as typed", async () => {
  const { reports, query } = await importAll(script, input("t.csv", "V,id\n1.50,2\n"));
  expect(await query("select id, v from t")).toEqual([
    [1n, "old"],
    [2n, "1.50"],
  ]);
  expect(await query("select name from sqlite_schema")).toEqual([["T"]]);
  expect(reports[1].notes).toEqual(["Added 1 row to the existing table “T”."]);
});

test.each([
  ["id,other\n2,x\n", /no column “other”/],
  ["id,v\n2,x\n1,y\n", /UNIQUE/],
  ["id,n\n2,007\n", /would change.*007/],
  ["id,n\n2,9007199254740993\n", /would change/],
])("%j does not fit, and gets a name that no other file wants", async (content, reason) => {
  const { reports, query } = await importAll(script, input("t.csv", content), input("t_2.csv", "a\n1\n"));
  expect(reports.map(({ tables }) => tables[0].name)).toEqual(["T", "t_3", "t_2"]);
  expect(reports[1].notes.join()).toMatch(reason);
  expect(await query("select v from t")).toEqual([["old"]]);
});
