import { messageOf } from "../../common/errors";
import type { Engine } from "../../sqlite/engines/engine";
import { needsSecondary } from "../../sqlite/engines/engines";
import { isFull, type ScratchDatabase } from "../../sqlite/writing/scratch-database";
import { quoteName } from "../../sqlite/sql-text";
import { readBytes } from "../bytes";
import type { Job } from "../job";
import { checkLimit, overLimit } from "../limits";
import { Refusal } from "../refusal";
import { describeColumns } from "../table/existing-table";
import { openText } from "../text/open-text";
import type { ImportedTable } from "../types";
import { excerpts } from "../wording";
import { codeOf, dumpDialect, otherServer, scriptDialect, type DumpDialect } from "./dump/dialect";
import { earlierDumps } from "./dump/earlier-dumps";
import { runScript, ScriptError } from "./run-script";
import { firstFilledTable } from "./table-mentions";

/** A script's dialect may show only in the keys that follow its tables. */
const HEAD_BYTES = 256 * 1024;

export async function importSql(job: Job): Promise<void> {
  checkLimit("scriptBytes", job.input.blob.size);
  const script = await readScript(job);
  const head = new TextDecoder().decode(script.subarray(0, HEAD_BYTES));
  const earlier = earlierDumps.get(job.database);
  const asDump = async (dialect: DumpDialect): Promise<void> =>
    (await import("./dump/import-dump")).importDump(job, dialect, script);

  // Plain INSERTs would run in SQLite too, but not with the escapes and types of the schema that they are for.
  const filled = firstFilledTable(head);
  const holdsOnlyRows = filled !== undefined && !/^\s*(create|update|delete|pragma)\s/im.test(codeOf(head));
  if (holdsOnlyRows && earlier?.like(filled).length) return asDump(dumpDialect(head) ?? earlier.dialect);

  const undo = job.checkpoint();
  try {
    // SQLite goes first, since a dump that was converted for it may still carry its old comments.
    await runInSqlite(job, script);
  } catch (error) {
    if (!(error instanceof ScriptError || error instanceof Unnumbered)) throw error;
    const dialect =
      scriptDialect(head, earlier?.dialect) ?? (error instanceof Unnumbered ? error.dialect : undefined);
    const server = otherServer(head);
    if (!dialect && server) {
      throw new Refusal(
        `This is a script for ${server}. Loupe reads those for SQLite, MySQL, MariaDB and PostgreSQL. ` +
          "Export the tables as CSV, or get the script for one of those.",
      );
    }
    if (!dialect) throw error;
    undo();
    await asDump(dialect);
  }
}

/** SQLite takes SERIAL and AUTO_INCREMENT for names of types, and leaves NULL where a server would count. */
class Unnumbered extends Error {
  constructor(readonly dialect: DumpDialect) {
    super("A column was left unnumbered");
  }
}

async function runInSqlite(job: Job, script: Uint8Array): Promise<void> {
  const { database } = job;
  const { engines, handle } = database;
  const before = database.serialize();
  const runOn = (engine: Engine): void => {
    database.reopen(engine, before);
    runToCompletion(job, script);
  };
  try {
    try {
      runOn(await engines.primary);
    } catch (error) {
      if (!(error instanceof ScriptError && needsSecondary(error.cause))) throw error;
      runOn(await engines.secondary);
    }
    // It may have changed any of their tables, which must then never be written anew.
    earlierDumps.delete(database);
  } catch (error) {
    database.reopen(handle.engine, before);
    throw error instanceof ScriptError && isFull(error.cause) ? overLimit("databaseBytes") : error;
  }
}

function checkNumbered(database: ScratchDatabase): void {
  for (const table of tableNames(database)) {
    for (const { name, type } of describeColumns(database, table)) {
      if (!/serial$|auto_increment/i.test(type)) continue;
      if (
        database.all(`select 1 from ${quoteName(table)} where ${quoteName(name)} is null limit 1`).length > 0
      )
        throw new Unnumbered(/serial/i.test(type) ? "postgres" : "mysql");
    }
  }
}

async function readScript(job: Job): Promise<Uint8Array> {
  const file = await openText(job);
  // SQLite ends a comment only at LF, so with CR alone the first comment would swallow the script.
  const { text } = await file.head(1);
  const endsLinesWithCr = text.includes("\r") && !text.includes("\n");
  const parts: string[] = [];
  for await (const piece of file.pieces()) parts.push(endsLinesWithCr ? piece.replaceAll("\r", "\n") : piece);
  return readBytes(new Blob(parts), 0);
}

function runToCompletion(job: Job, script: Uint8Array): void {
  const { database } = job;
  const schema = (): string => JSON.stringify(database.all("select sql from sqlite_schema"));
  const [schemaBefore, tablesBefore] = [schema(), new Set(tableNames(database))];
  runScript(job, script);
  commitWhatIsOpen(job);
  const temporary = database.all("select name from temp.sqlite_schema where type = 'table'").flat();
  if (temporary.length > 0) job.note(`Temporary tables are not kept: ${excerpts(temporary.map(String))}.`);
  const changedRows = database.all("select total_changes()")[0]![0] !== 0n;

  // A dump writes its virtual tables straight into the schema, which only a new connection reads.
  database.reopen(database.handle.engine, database.serialize());
  if (schema() === schemaBefore && (!changedRows || tablesBefore.size === 0)) {
    throw new Refusal(
      "The script leaves no table or row behind. It needs a CREATE or INSERT that is not rolled back.",
    );
  }
  checkNumbered(database);
  job.report.tables = tableNames(database)
    .filter((name) => !tablesBefore.has(name))
    .map((name) => describeTable(database, name));
}

function commitWhatIsOpen(job: Job): void {
  try {
    job.database.handle.exec("commit");
    job.note("The script ends inside a transaction, so it may be cut off. What it had written was kept.");
  } catch (error) {
    if (messageOf(error).includes("no transaction is active")) return;
    throw new Refusal(`The script ends inside a transaction that cannot be committed: ${messageOf(error)}.`);
  }
}

/** Ordinary tables only: not virtual ones, which this engine may be unable to read, nor their storage. */
function tableNames(database: ScratchDatabase): string[] {
  const rows = database.all(`
    select name from sqlite_schema as t
    where type = 'table' and rootpage and name not glob 'sqlite_*' and not exists (
      select 1 from sqlite_schema as v, json_each('["data", "idx", "content", "docsize", "config",
        "segments", "segdir", "stat", "node", "parent", "rowid"]') as suffix
      where v.type = 'table' and not v.rootpage and t.name = v.name || '_' || suffix.value
    )`);
  return rows.map(([name]) => String(name));
}

function describeTable(database: ScratchDatabase, name: string): ImportedTable {
  const rows = Number(database.all(`select count(*) from ${quoteName(name)}`)[0]![0]);
  return { name, rows, columns: describeColumns(database, name) };
}
