import { expect, test } from "vitest";
import { importAll, importOne, input } from "../../test-support";

const PG = "SET client_encoding = 'UTF8';\n";
const SCHEMA = "CREATE TABLE Birds (id integer PRIMARY KEY, name text);\n";
const COPY = `${PG}COPY birds (id, name) FROM stdin;\n1\twren\n2\trook\n\\.\n`;
const script = (name, content) => ({ ...input(`${name}.sql`, content), table: `${name}.sql` });
const sql = (content, choices?) => importOne("t.sql", content, choices);
const TABLES = "select name from sqlite_schema where type = 'table'";

test.each([
  ["one file", [PG + SCHEMA + COPY]],
  ["a web page", [PG + SCHEMA.replaceAll(" ", "\u00a0") + COPY]],
  ["a schema and its rows", [PG + SCHEMA, COPY]],
  ["the rows first", [COPY, PG + SCHEMA]],
  ["a schema that SQLite runs", [COPY, SCHEMA]],
  ["a schema and a whole dump", [PG + SCHEMA, PG + SCHEMA + COPY]],
  [
    "plain INSERTs",
    [
      `USE zoo;\n${SCHEMA}`,
      "INSERT INTO birds VALUES (1, 'wren');",
      "INSERT INTO birds VALUES (2, 'r\\ook');",
    ],
  ],
  [
    "serial",
    [
      "CREATE TABLE Birds (id SERIAL PRIMARY KEY, name text); INSERT INTO birds (name) VALUES ('wren'), ('rook');",
    ],
  ],
  [
    "serial in two files",
    ["CREATE TABLE Birds (id SERIAL, name text);", "INSERT INTO birds (name) VALUES ('wren'), ('rook');"],
  ],
  [
    "a routine with no DELIMITER",
    [
      `USE zoo; ${SCHEMA} CREATE PROCEDURE p() BEGIN IF 1 THEN SELECT 1; END IF; INSERT INTO birds VALUES (9, 'no'); END;
    INSERT INTO birds VALUES (7, 'gone'); TRUNCATE birds; REPLACE INTO birds VALUES (1, 'old'), (1, 'wren'), (2, 'rook');`,
    ],
  ],
  [
    "files that a script reads",
    [`USE zoo; ${SCHEMA}source data/f1.dump ;\n`, "INSERT INTO `birds` VALUES (1,'wren'),(2,'rook');"],
  ],
])("one table of two birds from %s", async (_, contents) => {
  const { reports, query } = await importAll(...contents.map((content, i) => script(`f${i}`, content)));
  expect(reports.map(({ fileName, error }) => error ?? fileName)).toEqual(
    contents.map((_, i) => `f${i}.sql`),
  );
  expect(await query(TABLES)).toEqual([["Birds"]]);
  expect((await query("select * from birds")).join(" ")).toBe("1,wren 2,rook");
});

test("a second whole dump stands beside the first, and a refused one changes nothing", async () => {
  const whole = `${PG}DROP TABLE IF EXISTS birds;${SCHEMA}${COPY}`;
  const { reports, query } = await importAll(
    script("a", whole),
    script("b", COPY),
    script("c", "INSERT INTO birds VALUES (3, 'tit');"),
    script("d", whole),
  );
  expect(reports[1].error).toMatch(/“Birds” break a rule.*UNIQUE/);
  expect(await query("select count(*) from birds union all select count(*) from birds_2")).toEqual([
    [3n],
    [2n],
  ]);
});

test("a script for SQLite may change a dump's table, and a later dump adds to what it left", async () => {
  const { query } = await importAll(
    script("a", PG + SCHEMA + COPY),
    script("b", "update birds set name = upper(name);"),
    script("c", `${PG}INSERT INTO birds VALUES (3, 'tit');`),
  );
  expect((await query("select name from birds")).flat()).toEqual(["WREN", "ROOK", "tit"]);
});

test("a CSV fills the table that a script would load it into", async () => {
  const loader = script("s", `${PG}${SCHEMA}\\copy birds FROM 'data/birds.csv' CSV HEADER\n`);
  const { query } = await importAll(loader, input("birds.csv", "id,name\n1,wren\n"));
  expect([await query(TABLES), await query("select * from birds")]).toEqual([[["Birds"]], [[1n, "wren"]]]);
});

test.each([
  `${PG}${SCHEMA}COPY birds FROM '/data/3057.dat';`,
  `USE zoo; ${SCHEMA}source /data/3057.dat;`,
  `USE zoo; ${SCHEMA}LOAD DATA LOCAL INFILE '/data/3057.dat' INTO TABLE birds;`,
])("a table whose rows are in a file that was not opened is an error, case %#", async (content) => {
  expect((await sql(content)).error).toMatch(/would be empty.*3057.dat/);
  expect((await sql(content, { empty: "keep" })).tables).toMatchObject([{ name: "Birds", rows: 0 }]);
});

test.each([
  "UPDATE birds SET name = 'x' WHERE id = 1;",
  "DELETE FROM birds WHERE id = 1;",
  "INSERT INTO birds SELECT id + 2, name FROM birds;",
  "INSERT INTO birds VALUES (3, upper('tit'));",
  "CREATE TABLE more AS SELECT * FROM birds;",
])("%s takes a server, which raises a doubt", async (statement) => {
  expect((await sql(PG + SCHEMA + COPY + statement)).doubts).toEqual(["changes"]);
});

test("two dumps in one file lose no rows", async () => {
  const { tables } = await sql((PG + SCHEMA + COPY).repeat(2));
  expect(tables.map(({ name, rows }) => `${name} ${rows}`)).toEqual(["Birds 2", "Birds_2 2"]);
});

test("a partition that a later file attaches", async () => {
  const first = script("a", `${PG}${SCHEMA}${COPY}CREATE TABLE fauna (id integer, name text);`);
  const { query } = await importAll(
    first,
    script("b", `${PG}ALTER TABLE fauna ATTACH PARTITION birds DEFAULT;`),
  );
  expect([await query(TABLES), await query("select count(*) from fauna")]).toEqual([
    [["Birds"], ["fauna"]],
    [[2n]],
  ]);
});

test("partitions that are made by inheritance", async () => {
  const { tables } = await sql(`${PG}${SCHEMA}CREATE TABLE early (CHECK (id < 9)) INHERITS (birds);
    INSERT INTO early VALUES (1, 'wren');`);
  expect(tables).toMatchObject([
    { name: "Birds", rows: 1 },
    { name: "early", rows: 1 },
  ]);
});

test.each([
  [`USE zoo; ${SCHEMA}INSERT INTO birds VALUES (1, 'a')\n(2, 'b');`, /lacks a comma or a semicolon.*line 3/],
  [`${PG}${SCHEMA}CREATE PROCEDURE p() BEGIN ATOMIC SELECT 1;`, /inside the body of a routine/],
  ["CREATE DATABASE zoo\nGO\nCREATE TABLE [dbo].[bird] (id int)\nGO\n", /script for SQL Server/],
  [`${PG}${SCHEMA}1\twren\n\\.\n`, /rows with no COPY/],
  ["create table t (a); insert into t values ('auto_increment'); oops;", /failed at line 1/],
])("refuses %j", async (content, reason) => {
  expect((await sql(content)).error).toMatch(reason);
});
