import { foldName } from "../../common/fold-name";
import { namesIn, tokenize, unquote } from "../sql-text";
import type { Handle } from "../statements/handle";
import type { Row } from "../values";

/** The tables that a write may have changed, by folded name, each with the only columns that it may have, or "rows". */
export type Touched = Map<string, string[] | "rows">;

export function addTouched(into: Touched, more: Touched): Touched {
  for (const [table, columns] of more) {
    const earlier = into.get(table) ?? [];
    into.set(
      table,
      earlier === "rows" || columns === "rows" ? "rows" : [...new Set([...earlier, ...columns])],
    );
  }
  return into;
}

/** The flag by which OpenWrite names a register, since its table is only now being made. */
const ROOT_IN_REGISTER = 0x10;
const ROWID_NAMES = ["rowid", "oid", "_rowid_"];

/** What a statement can change, triggers included, going by the program that SQLite compiles it to. */
export function touchedBy(sql: string, handle: Handle): Touched {
  const schema = handle.all(
    "select rootpage, tbl_name, sql from sqlite_master where type in ('table', 'index')",
  );
  const tableAt = new Map(schema.map(([root, table]) => [Number(root), foldName(String(table))]));
  const touched: Touched = new Map();
  const byTriggers = new Set<string>();
  let [programs, writesVirtual] = [0, false];
  for (const [address, opcode, p1, p2, , , flags] of handle.all(`explain ${sql}`)) {
    if (address === 0n) programs++;
    writesVirtual ||= opcode === "VUpdate";
    const opens = opcode === "OpenWrite" && !(Number(flags) & ROOT_IN_REGISTER);
    const root = Number(opens ? p2 : opcode === "Clear" ? p1 : undefined);
    const table = tableAt.get(root);
    if (table !== undefined) touched.set(table, "rows");
    if (table !== undefined && programs > 1) byTriggers.add(table);
  }
  // A virtual table writes to tables of its own, which the program does not show.
  const virtual = writesVirtual
    ? schema.filter(([root]) => !root).map(([, name]) => foldName(String(name)))
    : [];
  const isVirtualPart = (table: string): boolean =>
    virtual.some((name) => `${table}_`.startsWith(`${name}_`));
  const names = schema.map(([, table]) => foldName(String(table)));
  for (const table of names.filter(isVirtualPart)) touched.set(table, "rows");

  const update = parseUpdate(sql);
  if (!update || byTriggers.has(update.table) || isVirtualPart(update.table)) return touched;
  // REPLACE deletes other rows, and a new key moves its own.
  const mayReplace = schema.some(
    ([, , text], i) => names[i] === update.table && namesIn(String(text)).has("replace"),
  );
  const columns = handle.all("select name, pk, hidden from pragma_table_xinfo(?)", update.table);
  const named = (isWanted: (row: Row) => unknown): string[] =>
    columns.filter(isWanted).map(([name]) => foldName(name as string));
  const keys = [...ROWID_NAMES, ...named(([, pk]) => pk)];
  if (touched.has(update.table) && !mayReplace && !update.columns.some((name) => keys.includes(name)))
    touched.set(update.table, [...update.columns, ...named(([, , isGenerated]) => isGenerated)]);
  return touched;
}

/** The table and the columns that a plain `UPDATE table SET column = …` assigns. */
function parseUpdate(sql: string): { table: string; columns: string[] } | undefined {
  const [verb, table, set, ...rest] = tokenize(sql).map(foldName);
  if (verb !== "update" || set !== "set") return undefined;
  const starts = [0];
  let depth = 0;
  for (const [i, token] of rest.entries()) {
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (depth === 0 && (token === "where" || token === "returning")) break;
    if (depth === 0 && token === ",") starts.push(i + 1);
  }
  if (starts.some((start) => rest[start + 1] !== "=")) return undefined;
  return { table: unquote(table!), columns: starts.map((start) => unquote(rest[start]!)) };
}

/** The tables whose definition, indexes or triggers differ, given the rows of the schema before and after. */
export function touchedInSchema(before: Row[], after: Row[]): Touched {
  const lacking = (rows: Row[], others: Row[]): Row[] => {
    const known = new Set(others.map((row) => row.join("\0")));
    return rows.filter((row) => !known.has(row.join("\0")));
  };
  const differing = [...lacking(before, after), ...lacking(after, before)];
  return new Map(differing.map(([table]) => [foldName(String(table)), "rows"]));
}

/** Which write last changed a table's rows, and each column since. A column with the same two holds the same values. */
export interface TableVersion {
  edits: number;
  rows: string;
  columns: Map<string, string>;
}

/** By folded name. A table that is as it was read is absent. */
export type TableVersions = Map<string, TableVersion>;
