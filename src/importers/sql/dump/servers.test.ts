import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { doubtsOf } from "../../reports";
import { importAll, input } from "../../test-support";

// The two scripts were run on PostgreSQL 15 and MariaDB 10.11, whose dump programs wrote the other files.
const fixture = (name) =>
  input(`${name}.sql`, readFileSync(new URL(`fixtures/${name}.sql`, import.meta.url)));

async function contents(names) {
  const { reports, query } = await importAll(...names.map(fixture));
  expect(reports.flatMap((report) => [report.error ?? [], doubtsOf(report)].flat())).toEqual([]);
  const tables = {};
  for (const [name] of await query("select name from sqlite_schema where type = 'table'"))
    tables[name.toLowerCase()] = await query(`select * from "${name}" order by 1`);
  const links = await query(
    `select lower(t.name || '.' || k."from" || ' ' || k."table" || '.' || k."to")
     from sqlite_schema t, pragma_foreign_key_list(t.name) k`,
  );
  return { tables, links: links.flat() };
}

// prettier-ignore
const POSTGRES = {
  bird: [
    [1n, "Wren", "resident", 1.5, "1962-02-08 00:00:00"],
    [2n, "Cetti's", "resident", -0.25, "1996-07-04 09:05:00"],
    [3n, "Grünfink\té\\", "visitor", null, null],
  ],
  ring: [[500n, "007", "a;b", "2024-01-31"], [501n, "", null, "2024-03-02"]],
  archive_bird: [[10n, "Dodo"]],
  sample: [
    ["0011", "010", 1n, -1234.5, 1n, Uint8Array.of(0, 0x61, 0x5c), '{"a b",c}', 0.00001],
    ["1000", null, 12n, null, 0n, null, null, null],
  ],
  visit: [[1n, null, "2023-05-01"], [2n, 1n, "2024-02-02"], [3n, 2n, "2024-03-03"]],
  site: [["Fen | west", 3n], ['Marsh, "east"\nside', 2n]],
  reserve: [["Fen | west", 3n, "Ada"]],
};

const [early, ...later] = POSTGRES.visit;
const PARTITIONS = { visit_2023: [early], visit_2024: later, visit_2024_all: later };

test("a script that gives its rows to a partitioned table leaves no empty partitions", async () => {
  expect(await contents(["postgres-script"])).toEqual({ tables: POSTGRES, links: ["visit.bird_id bird.id"] });
});

test.each([
  [["pg-dump"]],
  [["pg-dump-inserts"]],
  [["pg-dump-pre-data", "pg-dump-data", "pg-dump-post-data"]],
  [["pg-dump-data", "pg-dump-post-data", "pg-dump-pre-data"]],
])("%j holds what PostgreSQL did", async (names) => {
  expect(await contents(names)).toEqual({
    tables: { ...POSTGRES, ...PARTITIONS },
    links: ["visit.bird_id bird.id"],
  });
});

test("the databases of a cluster keep their tables apart", async () => {
  const { site, ...others } = POSTGRES;
  const { tables } = await contents(["pg-dumpall"]);
  expect(tables).toEqual({ ...others, ...PARTITIONS, survey_site: site, "other one_site": [["x"]] });
});

const point = new Uint8Array(Buffer.from("000000000101000000000000000000F03F0000000000000040", "hex"));
// prettier-ignore
const VISITS = [
  [1n, 10n, 47n, 1n, Uint8Array.of(0xff, 0, 0xfe, 0x27), 42n],
  [2n, 11n, 49n, 1n, Uint8Array.of(), 0n],
  [3n, 12n, 0x80ffn, 1n, null, null],
];

test.each([
  [["mysql-script"]],
  [["mariadb-dump"]],
  [["mariadb-dump-ansi"]],
  [["mariadb-dump-latin1"]],
  [["mariadb-dump-compact-data", "mariadb-dump-no-data"]],
])("%j holds what MariaDB did", async (names) => {
  const { tables, links } = await contents(names);
  const { visit, visit_2, ...others } = tables;
  // prettier-ignore
  expect(others).toEqual({
    bird: [
      [10n, "Grünfink", "resident", null, 4.99, "1962-02-08 00:00:00"],
      [11n, `Cetti's "100\\%"`, "resident", null, 4.99, "2024-01-31 00:00:00"],
      [12n, "Rook", "visitor", point, -0.5, null],
    ],
    survey_tally: [[1n, "x", 2023n], [2n, "x", 2024n]],
    archive_tally: [[99n]],
  });
  expect([visit, visit_2].sort((a, b) => a.length - b.length)).toEqual([[["a;b\nc"]], VISITS]);
  expect(links).toEqual([expect.stringMatching(/^visit(_2)?\.bird_id bird\.id$/)]);
});
