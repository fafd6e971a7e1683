import { foldName } from "../../common/fold-name";
import { affinityOf, type Affinity } from "../../sqlite/affinity";
import type { Connection } from "../../sqlite/connection";
import {
  collationsIn,
  isBuiltInCollation,
  parseDefinition,
  STAND_IN_COLLATION,
  unknownCollationsIn,
} from "../../sqlite/definitions";
import { tokenize } from "../../sqlite/sql-text";
import { findNamed, sqlName } from "./names";

/** A table or view, as sqlite_master has it. */
export interface Entry {
  name: string;
  isView: boolean;
  sql: string;
}

export interface Column {
  name: string;
  type: string;
  affinity: Affinity;
  notNull: boolean;
  defaultSql: string | null;
  /** From 1, or 0 outside the primary key. */
  keyPosition: number;
  /** As in pragma table_xinfo: 1 is a virtual table's hidden column, 2 and 3 are generated. */
  hidden: number;
  /** What comparisons use: a stand-in, where the declared one is unknown. Undefined for views and virtual tables. */
  collation?: Collation;
}

export type Collation = "BINARY" | "NOCASE" | "RTRIM";

/** One part of what identifies a row and breaks ties in every order. */
export interface KeyPart {
  column: Column;
  /** With the collation under which the key is unique, where that may differ from the column's. */
  sql: string;
}

export interface Table extends Entry {
  isVirtual: boolean;
  columns: Column[];
  primaryKey: Column[];
  /** Under a name that no column has taken. Views and WITHOUT ROWID tables have none. */
  rowid: Column | undefined;
  /** The primary key, or else the rowid. Empty for a view. */
  key: KeyPart[];
  /** SQLite lets some primary keys hold NULL, more than once. The rowid tells such rows apart. */
  nullableKey: boolean;
  /** The columns that a page shows: the rowid too, when it is the key. */
  shown: Column[];
}

export function isVirtual(entry: Entry): boolean {
  return /^create\s+virtual\s/i.test(entry.sql);
}

export async function readTable(connection: Connection, entry: Entry): Promise<Table> {
  const params = { table: entry.name };
  const tokens = entry.isView ? [] : tokenize(foldName(entry.sql));
  const options = tokens.slice(tokens.lastIndexOf(")") + 1);
  const sql = 'select name, type, "notnull", dflt_value, pk, hidden from pragma_table_xinfo(:table)';
  const definitions = entry.isView || isVirtual(entry) ? [] : parseDefinition(tokens).items;
  const columns = (await connection.all({ sql, params }))
    .map(([name, type, notNull, defaultSql, keyPosition, hidden], i) => ({
      name: name as string,
      // A view declares BLOB for a column that has no type, which would keep its text out of a search.
      type: entry.isView && type === "BLOB" ? "" : (type as string),
      // A view's column is ANY only when it comes from a STRICT table.
      affinity: affinityOf(type as string, entry.isView || options.includes("strict")),
      notNull: notNull !== 0n,
      defaultSql: defaultSql as string | null,
      keyPosition: Number(keyPosition),
      hidden: Number(hidden),
      collation: definitions[i] && collationOf(definitions[i]),
    }))
    .filter((column) => column.hidden !== 1);
  const primaryKey = columns.filter((c) => c.keyPosition).sort((a, b) => a.keyPosition - b.keyPosition);
  const rowid = entry.isView || options.includes("without") ? undefined : rowidColumn(columns);

  const keyIndex = await connection.all({
    sql: `select part.name, part.coll from pragma_index_list(:table) as list, pragma_index_xinfo(list.name) as part
      where list.origin = 'pk' and part.key`,
    params,
  });
  const keyPart = (column: Column): KeyPart => {
    const indexed = tokens.includes("collate") && keyIndex.find(([name]) => name === column.name)?.[1];
    // Keys that differ by an unknown collation may be equal by its stand-in, but never byte for byte.
    const collation = indexed && unknownCollationsIn(tokens).length > 0 ? "BINARY" : indexed;
    return {
      column,
      sql: sqlName(column.name) + (collation ? ` collate ${sqlName(collation as string)}` : ""),
    };
  };
  const keyColumns = primaryKey.length > 0 || !rowid ? primaryKey : [rowid];
  return {
    ...entry,
    isVirtual: isVirtual(entry),
    columns,
    primaryKey,
    rowid,
    key: keyColumns.map(keyPart),
    nullableKey: rowid !== undefined && keyIndex.length > 0 && primaryKey.some((column) => !column.notNull),
    shown: rowid && primaryKey.length === 0 ? [rowid, ...columns] : columns,
  };
}

function collationOf(definition: string[]): Collation {
  const declared = collationsIn(definition).at(-1) ?? "BINARY";
  return isBuiltInCollation(declared) ? (declared.toUpperCase() as Collation) : STAND_IN_COLLATION;
}

function rowidColumn(columns: Column[]): Column | undefined {
  const name = ["rowid", "_rowid_", "oid"].find((alias) => !findNamed(columns, alias));
  if (name === undefined) return undefined;
  return {
    name,
    type: "INTEGER",
    affinity: "INTEGER",
    notNull: true,
    defaultSql: null,
    keyPosition: 0,
    hidden: 0,
    collation: "BINARY",
  };
}

/** A column that can be filtered, which includes the rowid. */
export function findColumn(table: Table, name: string): Column | undefined {
  return findNamed(table.rowid ? [...table.columns, table.rowid] : table.columns, name);
}
