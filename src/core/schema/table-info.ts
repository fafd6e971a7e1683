import type { ColumnSpec } from "../../columns/column";
import { foldName } from "../../common/fold-name";
import type { NumberRole } from "../../common/number-style";
import type { Period } from "../../common/periods";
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
import type { SqlValue } from "../../sqlite/values";
import type { Unit } from "../config/units";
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
  /** Given where the table has no such column, and its values are worked out. `affinity` then says what those are like. */
  field?: Field;
}

/** `columns` of `table` refer to `otherColumns` of `otherTable`. */
export interface ForeignKey {
  table: string;
  columns: string[];
  otherTable: string;
  otherColumns: string[];
  /** Where each table is. Absent, it is in the database that was asked. */
  database?: string;
  otherDatabase?: string;
  /** Given for a link, which is a key that the file does not declare. */
  link?: {
    /** Whether the target has a unique index. */
    isIndexed: boolean;
    /** Whether both columns compare values just as the link does. */
    isPlain: boolean;
  };
}

/** A value of each row that the table does not hold: a nested key, a linked column, a period, a band or a formula. */
export interface Field {
  /** One operand, with no parameters, no affinity and no collation. */
  sql: string;
  /** For people: the way to it, then what it is. */
  words: string[];
  /** What the column store knows it as. */
  stored: ColumnSpec;
  /** The keys that lead to the table whose value it is. */
  links: ForeignKey[];
  /** Each place where it takes a value as a number or a time, and has NULL for any other. */
  conversions: Conversion[];
  /** Whether it is never anything but a number or NULL. */
  isNumber?: boolean;
  /** For a period or a band: what it is of, and what follows the colon in its name. */
  source?: Column;
  part?: string;
  period?: Period;
  width?: number;
  /** What the page shows in a value's place. */
  label?(value: SqlValue): string | undefined;
  /** For a linked column: the foreign key that it is itself, and where its import kept the cells it could not read. */
  refersTo?: ForeignKey;
  strays?: Column;
  /** For a linked column: what its numbers are judged to be in its own table. */
  role?(atHand: SqlValue[]): Promise<NumberRole>;
  formula?: string;
  /** That of the linked column, or of the columns that the formula adds up or chooses from. */
  unit?: Unit;
  /** Where an `_add` put it in view: the address without it, and without all that depends on it. */
  removeHref?: string;
}

export interface Conversion {
  from: Column;
  to: "number" | "time";
  result: Column;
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
  /** In one request's copy of the table: the fields that it has named. */
  fields?: Column[];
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

/** A column that can be filtered, which includes the rowid and the fields that the request has named. */
export function findColumn({ columns, rowid, fields = [] }: Table, name: string): Column | undefined {
  return findNamed(rowid ? [...columns, rowid, ...fields] : [...columns, ...fields], name);
}

/** Its value in a row of its table. */
export const columnSql = ({ name, field }: Column): string => field?.sql ?? sqlName(name);

export const headingOf = ({ name, field }: Column): string => field?.words.join(" › ") ?? name;

/** What to remember things about it under. Different formulas may share a name. */
export const columnId = ({ name, field }: Column): string => (field ? `${name} ${field.sql}` : name);

/** Whether it converts nothing that it is compared with, and yet may hold numbers. */
export const isUntyped = ({ affinity, field }: Column): boolean =>
  field ? affinity !== "TEXT" : affinity === "BLOB";
