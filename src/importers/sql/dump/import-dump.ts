import { foldName } from "../../../common/fold-name";
import { quoteName } from "../../../sqlite/sql-text";
import type { Job } from "../../job";
import { Refusal } from "../../refusal";
import { describeColumns } from "../../table/existing-table";
import { freeTableName } from "../../table/names";
import { excerpt, excerpts } from "../../wording";
import { Catalog, DEFAULT_SCHEMA, type DumpedTable } from "./catalog";
import { plainColumn } from "./definitions";
import type { DumpDialect } from "./dialect";
import { earlierDumps } from "./earlier-dumps";
import { familiesOf, type Family } from "./families";
import { Omissions } from "./omissions";
import { openScanner } from "./open-scanner";
import { StatementReader } from "./statements";
import { DumpedTableWriter } from "./write-dumped";

const PROGRAMS: Record<DumpDialect, string> = { mysql: "MySQL", postgres: "PostgreSQL" };
const SCANNING_SHARE = 0.2;

/**
 * Takes the tables, rows and keys of a script for another database. It goes on from the dumps that were
 * opened before it, and writes anew the tables that it adds to.
 * @param utf8 The script, decoded in the encoding that was detected.
 */
export async function importDump(job: Job, dialect: DumpDialect, utf8: Uint8Array): Promise<void> {
  const scanner = await openScanner(job, dialect, utf8);
  const catalog = continueCatalog(job, dialect);
  const omissions = new Omissions();
  const reader = new StatementReader(scanner, catalog, omissions, (table) => adopt(job, catalog, table));
  while (!scanner.isDone) {
    reader.readStatement();
    job.progress((scanner.at / scanner.script.length) * SCANNING_SHARE);
  }
  const all = familiesOf(catalog.tables).filter(
    ({ table, runs }) => table.columns.length > 0 || (!table.isDefined && runs.length > 0),
  );
  if (all.length === 0 && omissions.files.length === 0 && job.promisedTables.length === 1)
    throw new Refusal(`The ${PROGRAMS[dialect]} dump holds no table. Dump one, with its rows.`);
  const families = all.filter(({ table, heirs }) => [table, ...heirs].some(({ isChanged }) => isChanged));

  nameTables(job, catalog, families);
  await job.database.transaction(() => {
    for (const [done, family] of families.entries()) {
      job.report.tables.push(new DumpedTableWriter(job, catalog, family, omissions).write());
      dropWrittenParts(job, family);
      noteFamily(job, family);
      job.progress(SCANNING_SHARE + ((done + 1) / families.length) * (1 - SCANNING_SHARE));
    }
    omissions.checkFiles(job, catalog.tables);
  });
  for (const table of catalog.tables) if (table.isNative) catalog.remove(table);
  earlierDumps.set(job.database, catalog);

  omissions.raiseDoubt(job);
  const empty = job.report.tables.filter(({ rows }) => rows === 0).map(({ name }) => name);
  if (empty.length > 0) job.note(`This file has no rows for ${excerpts(empty)}.`);
  const rest = omissions
    .describeSkipped()
    .map((skipped) => `, ${skipped}`)
    .join("");
  job.note(`Took the tables, rows and keys of a ${PROGRAMS[dialect]} dump. Skipped its settings${rest}.`);
}

function continueCatalog(job: Job, dialect: DumpDialect): Catalog {
  const earlier = earlierDumps.get(job.database);
  if (earlier?.dialect !== dialect) return new Catalog(dialect);
  const catalog = earlier.continued();
  // Writing a table anew would lose the rows that a CSV has added to it since.
  for (const table of catalog.tables) {
    const { name, rows } = table.written ?? {};
    if (name && Number(job.database.all(`select count(*) from ${quoteName(name)}`)[0]![0]) !== rows)
      catalog.remove(table);
  }
  return catalog;
}

/** Rows with no definition go to the table of their name that another script made. */
function adopt(job: Job, catalog: Catalog, table: DumpedTable): void {
  const sql = "select name from sqlite_schema where type = 'table' and name = ? collate nocase";
  const name = job.database.all(sql, table.name)[0]?.[0];
  if (typeof name !== "string" || catalog.like(name).some(({ written }) => written?.name === name)) return;
  const columns = describeColumns(job.database, name);
  table.columns = columns.map((column) => {
    const plain = plainColumn(column.name, /^\w*/.exec(column.type)![0].toLowerCase());
    if (!/serial|auto_increment/i.test(column.type)) return plain;
    const last = job.database.all(`select max(${quoteName(column.name)}) from ${quoteName(name)}`)[0]![0];
    return { ...plain, countsFrom: typeof last === "bigint" ? last + 1n : 1n };
  });
  Object.assign(table, { isNative: true, written: { name, rows: 0 } });
}

/** A table has its database's or its schema's name before its own only where that tells it from another. */
function nameTables(job: Job, catalog: Catalog, families: Family[]): void {
  const taken: string[] = [];
  for (const { table, runs } of families.filter(({ table }) => !table.written)) {
    const namesakes = catalog.like(table.name);
    const differ = (part: "database" | "schema"): boolean =>
      namesakes.some((one) => one[part] !== table[part]);
    const schema = differ("schema") && table.schema !== DEFAULT_SCHEMA[catalog.dialect] && table.schema;
    const wanted = [differ("database") && table.database, schema, table.label].filter(Boolean).join("_");
    // An empty table keeps its name for the CSV that is to fill it.
    const awaitsRows =
      runs.length === 0 &&
      job.promisedTables.some((name) => foldName(name) === foldName(wanted)) &&
      describeColumns(job.database, wanted).length === 0 &&
      !taken.map(foldName).includes(foldName(wanted));
    const name = awaitsRows ? wanted : freeTableName(job, wanted, taken);
    if (name !== wanted)
      job.note(`The name ${excerpt(wanted)} is taken, so the table is called ${excerpt(name)}.`);
    table.written = { name, rows: 0 };
    taken.push(name);
  }
}

/** A later file may be the one that gives rows to the parent. */
function dropWrittenParts(job: Job, { parts }: Family): void {
  for (const part of parts) {
    if (part.written) job.database.handle.exec(`drop table ${quoteName(part.written.name)}`);
    part.written = undefined;
  }
}

function noteFamily(job: Job, { table, parts, heirs }: Family): void {
  const name = excerpt(table.written!.name);
  const others = heirs.filter((heir) => !parts.includes(heir)).map(({ label }) => label);
  if (parts.length > 0)
    job.note(`${name} holds the rows of its partitions: ${excerpts(parts.map(({ label }) => label))}.`);
  if (others.length > 0)
    job.note(`${name} also holds the rows of its partitions and heirs: ${excerpts(others)}.`);
}
