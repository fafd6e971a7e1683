import { foldName } from "../../../common/fold-name";
import { namesIn, tokenize } from "../../../sqlite/sql-text";
import type { Database } from "../../databases/database";
import { sqlName } from "../../schema/names";
import type { Table } from "../../schema/table-info";
import { isResult, sourceSql } from "../../table/source";

// What the program that SQLite compiles for a view tells of it. It covers the views that this one reads, too.

const UNSETTLED = /^(random|randomblob|current_(date|time|timestamp))$/;
/** Given no time, these read the clock. A program does not say how many arguments a call has. */
const WITH_NO_TIME =
  /\b(date|time|datetime|julianday|unixepoch)\W? \( \)|\bstrftime\W? \( ('[^']*'|[^,]*?) \)/i;

interface Instruction {
  opcode: string;
  p4: string;
}

async function programOf({ connection }: Database, sql: string): Promise<Instruction[]> {
  return (await connection.all({ sql: `explain ${sql}` })).map(([, opcode, , , , p4]) => ({
    opcode: opcode as string,
    p4: foldName(typeof p4 === "string" ? p4 : ""),
  }));
}

/** The tokens of a view, and of every view that it may read, whoever may see those. */
async function textsOf({ connection }: Database, view: Table): Promise<string[][]> {
  const rows = await connection.all({ sql: "select name, sql from sqlite_master where type = 'view'" });
  const views = new Map(rows.map(([name, sql]) => [foldName(name as string), sql as string]));
  const reached = new Set([isResult(view) ? view.query : view.sql]);
  for (const sql of reached) for (const name of namesIn(sql)) reached.add(views.get(name) ?? sql);
  return [...reached].map(tokenize);
}

/** Whether reading it again must give the same rows. */
export async function isSettled(database: Database, view: Table): Promise<boolean> {
  const program = await programOf(database, `select * from ${sourceSql(view)}`);
  const impure = database.functions.filter(({ isPure }) => !isPure).map(({ name }) => foldName(name));
  const isUnsettled = ({ opcode, p4 }: Instruction): boolean => {
    if (opcode.startsWith("String")) return /^(now|subsec(ond)?)$/.test(p4);
    const name = /^(Function|Agg)/.test(opcode) ? p4.replace(/\(.*/, "") : "";
    return UNSETTLED.test(name) || impure.includes(name);
  };
  const readsClock = (await textsOf(database, view)).some((tokens) => WITH_NO_TIME.test(tokens.join(" ")));
  return !readsClock && !program.some(isUnsettled);
}

/** Whether a column compares text by anything but its bytes. A view declares no collations. */
export async function isCollated(database: Database, view: Table, column: string): Promise<boolean> {
  const collationsWith = async (sign: string): Promise<number> => {
    const sql = `select ${sqlName(column)} ${sign} :other from ${sourceSql(view)}`;
    return (await programOf(database, sql)).filter(({ p4 }) => /^(nocase|rtrim)-/.test(p4)).length;
  };
  return (await collationsWith("<")) !== (await collationsWith("||"));
}
