import { expect, test } from "vitest";
import { importOne } from "../../test-support";

const MYSQL = `-- MySQL dump 10.13
/*!40101 SET NAMES utf8mb4 */;
DROP TABLE IF EXISTS \`bird\`;
CREATE TABLE \`bird\` (
  \`id\` int unsigned NOT NULL AUTO_INCREMENT,
  \`name\` varchar(40) DEFAULT NULL COMMENT 'a, (b; primary key',
  PRIMARY KEY (\`id\`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;
LOCK TABLES \`bird\` WRITE;
INSERT INTO \`bird\` VALUES (1,'Wren'),(2,'Cetti\\'s warbler');
UNLOCK TABLES;
`;

const POSTGRES = `--
-- PostgreSQL database dump
--
SET client_encoding = 'UTF8';
CREATE TABLE public.bird (id integer NOT NULL, name text);
COPY public.bird (id, name) FROM stdin;
1\tWren
2\t\\N
\\.
`;

test.each([
  [MYSQL, "Cetti's warbler"],
  [Buffer.from(`\ufeff${MYSQL}`, "utf16le"), "Cetti's warbler"],
  [POSTGRES, null],
  [POSTGRES.replaceAll("\n", "\r\n"), null],
])("a table of two birds, case %#, whatever the file is called", async (content, second) => {
  expect(await importOne("raw", content)).toMatchObject({
    tables: [{ name: "bird", rows: 2 }],
    // prettier-ignore
    rows: [[1n, "Wren"], [2n, second]],
  });
});

test("MySQL's values, keys and routines", async () => {
  const script = Buffer.concat([
    Buffer.from(`${MYSQL}CREATE TABLE \`seen\` (
      \`bird\` int, \`key\` enum('a,b','c'), \`cost\` decimal(8,2), \`w\` double, \`ok\` bit(1), \`big\` bigint unsigned, \`raw\` blob,
      \`twice\` int GENERATED ALWAYS AS ((\`bird\` * 2)) VIRTUAL,
      KEY \`k\` (\`key\`), CONSTRAINT \`f\` FOREIGN KEY (\`bird\`) REFERENCES \`bird\` (\`id\`));
      INSERT INTO \`seen\` (\`bird\`,\`key\`,\`cost\`,\`w\`,\`ok\`,\`big\`,\`raw\`) VALUES
      (1,'é\\n;\\\\''',-1.50,1e-3,b'1',18446744073709551615,0x00FF), (2,'007',2.00,NULL,_binary '\\0',1,_binary '`),
    Buffer.of(0xff, 0xfe, 0xfd),
    Buffer.from(`');
DELIMITER ;;
/*!50003 CREATE*/ /*!50003 TRIGGER \`tr\` BEFORE INSERT ON \`seen\` FOR EACH ROW BEGIN
INSERT INTO bird VALUES (9,'no'); END */;;
DELIMITER ;
/*!50001 CREATE VIEW \`v\` AS select 1 */;
`),
  ]);
  const { query, notes, doubts } = await importOne("t.sql", script);
  expect(await query("select * from seen")).toEqual([
    [1n, "é\n;\\'", -1.5, 0.001, 1n, "18446744073709551615", Uint8Array.of(0, 255)],
    [2n, "007", 2, null, 0n, "1", Uint8Array.of(0xff, 0xfe, 0xfd)],
  ]);
  expect(await query(`select "table", "from", count(*) from pragma_foreign_key_list('seen'), bird`)).toEqual([
    ["bird", "bird", 2n],
  ]);
  expect(notes.join()).toMatch(/seen.twice.*1 index, 1 trigger \(“tr”\), 1 view \(“v”\)/);
  expect(doubts).toEqual([]);
});

test("PostgreSQL's values, schemas, keys and functions", async () => {
  const { query, notes, tables } = await importOne(
    "t.sql",
    `\\restrict abc\n${POSTGRES}
CREATE FUNCTION public.f() RETURNS void AS $_$ begin; insert into bird values (9, 'it''s'); $_$ LANGUAGE sql;
CREATE TABLE old.bird (key text, ok boolean, at timestamp with time zone, raw bytea, tags integer[], n numeric(5,2));
COPY old.bird (key, ok, at, raw, tags, n) FROM stdin;
a\\tb\\\\N;\tt\t2024-01-31 13:05:00+01\t\\\\x00ff\t{1,2}\t1.50
\\.
INSERT INTO old.bird VALUES ('c\\d''', false, NULL, '\\x01', '{}', -2.00);
ALTER TABLE ONLY public.bird ADD CONSTRAINT p PRIMARY KEY (id);
CREATE UNIQUE INDEX i ON public.bird USING btree (name);`,
  );
  expect(tables.map(({ name, rows }) => `${name} ${rows}`)).toEqual(["bird 2", "old_bird 2"]);
  expect(await query("select * from old_bird")).toEqual([
    ["a\tb\\N;", 1n, "2024-01-31 13:05:00+01:00", Uint8Array.of(0, 255), "{1,2}", 1.5],
    ["c\\d'", 0n, null, Uint8Array.of(1), "{}", -2],
  ]);
  expect(await query("select name from pragma_table_info('bird') where pk")).toEqual([["id"]]);
  expect(notes.join()).toMatch(/1 function \(“f”\), 1 index \(“i”\)/);
});

test.each([
  [MYSQL.slice(0, MYSQL.indexOf("warbler")), /never closed at line 10/],
  [MYSQL.slice(0, MYSQL.indexOf("'Cetti")), /ends inside a row/],
  [POSTGRES.replace("\\.\n", ""), /ends inside a table's rows/],
  [POSTGRES.replace("Wren", "Wren\tx"), /3 values for the 2 columns/],
  ["-- PostgreSQL database dump\nSET a = 1;", /holds no table/],
  ["PGDMP\x01\x0e\0\x04\x08\x01\x01\0\0\0\0\0\0", /pg_restore/],
])("refuses a broken dump, case %#", async (content, reason) => {
  expect((await importOne("t.sql", content)).error).toMatch(reason);
});

const inLatin1 = (text) => Buffer.from(text, "latin1");
const ONE_TEXT = "CREATE TABLE t (name text);\nINSERT INTO t VALUES";

test.each(["SET client_encoding = 'UTF8';", "/*!40101 SET NAMES utf8mb4 */;\nUSE zoo;"])(
  "a dump that says %j and was saved in another encoding is in doubt, as any such file is",
  async (start) => {
    const inGbk = inLatin1(`${start}\n${ONE_TEXT} ('\xb1\xb1\xbe\xa9');`);
    expect((await importOne("t.sql", inGbk)).doubts).toEqual(["encoding"]);
    expect(await importOne("t.sql", inGbk, { encoding: "gb18030" })).toMatchObject({
      rows: [["北京"]],
      doubts: [],
    });
    const western = await importOne("t.sql", inLatin1(`${start}\n${ONE_TEXT} ('Grünfink');`));
    expect(western).toMatchObject({ rows: [["Grünfink"]], doubts: [] });
  },
);

test.each(["LATIN1", "UTF8"])("a character's number is read in a Latin-1 file that says %s", async (name) => {
  const script = inLatin1(`SET client_encoding = '${name}';\n${ONE_TEXT} (E'ü''\\u00e9\\u5317');`);
  expect((await importOne("t.sql", script)).rows).toEqual([["ü'é北"]]);
});
