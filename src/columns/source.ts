import type { Connection } from "../sqlite/connection";
import type { ColumnSpec, StoredColumn } from "./column";
import type { Rowids } from "./rowids";
import type { Steps } from "./work";

/** A table, as the store needs to know it. */
export interface TableSpec {
  name: string;
  connection: Connection;
  /** What puts the rows in the order of their positions, as SQL: the rowid, or the terms of a primary key. */
  order: string[];
  /** Whether that is a rowid, and a double can hold every one. */
  byRowid: boolean;
}

/** Says whether what an earlier store read of a table still holds. */
export interface Provenance {
  /** The same for the table in every store. */
  name: string;
  /** It changes whenever the column's values may have. With no column, it changes whenever the rows may have. */
  versionOf(column?: string): string;
}

export interface Filled {
  /** For a table that is not by rowid, they only count the rows. Absent if reading was given up. */
  rowids?: Rowids;
  /** By name. Null marks one that is never worth holding. One that is absent did not fit beside the others. */
  columns: Map<string, StoredColumn | null>;
}

/** One of the ways to get a table's columns. Nothing else in the store knows which was used. */
export interface ColumnSource {
  /** Whether SQLite can read every row without a download. */
  readonly isLocal: boolean;
  /** With no columns, it gives only the rowids. */
  read(columns: ColumnSpec[], mostBytes: number): Steps<Filled>;
}
