import type { Connection } from "../sqlite/connection";
import { quoteName } from "../sqlite/sql-text";
import type { ColumnSpec, StoredColumn } from "./column";
import type { RowidList, Rowids } from "./rowids";
import type { Steps, Work } from "./work";

/** A table, as the store needs to know it. */
export interface TableSpec {
  name: string;
  /** For a view: what follows FROM to read it, under its name. */
  from?: string;
  connection: Connection;
  /** What puts the rows in the order of their positions, as SQL: the rowid, or the terms of a primary key. */
  order: string[];
  /** Whether that is a rowid, and a double can hold every one. */
  byRowid: boolean;
  /** For a view that has an ORDER BY, which its positions do not follow. */
  isOrderedOtherwise?: boolean;
  /** For a view whose rows have no key, and so no `order`: the names of all its columns. */
  unkeyed?: string[];
}

export const fromSql = ({ from, name }: TableSpec): string => from ?? quoteName(name);

/** Says whether what an earlier store read of a table still holds. */
export interface Provenance {
  /** The same for the table in every store. */
  name: string;
  /** It changes whenever the column's values may have. With no column, it changes whenever the rows may have. */
  versionOf(column?: string): string;
}

export interface Filled<List extends RowidList = Rowids> {
  /** For a table that is not by rowid, they only count the rows. Absent if reading was given up. */
  rowids?: List;
  /** By name. Null marks one that is never worth holding. One that is absent did not fit beside the others. */
  columns: Map<string, StoredColumn | null>;
}

/** A view can have far more rows than its file, and than the store has room to number. */
export class TooManyRows extends Error {}

interface Source {
  /** Whether SQLite can read every row without a download. */
  readonly isLocal: boolean;
  /** Given where it may lack a column. */
  has?(column: string): boolean;
  /** What reading these columns would add to the downloads. */
  costOf?(columns: string[]): number;
}

export interface ReadingSource extends Source {
  /** With no columns, it gives only the rowids. */
  read(columns: ColumnSpec[], mostBytes: number): Steps<Filled>;
}

/** It takes its columns from another stored table, which shares the reading of them among all who wait. */
export interface BorrowingSource extends Source {
  borrow(columns: ColumnSpec[], work: Work): Promise<Filled<RowidList>>;
}

/** One of the ways to get a table's columns. */
export type ColumnSource = ReadingSource | BorrowingSource;
