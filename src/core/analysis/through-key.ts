import type { ColumnSpec, Through } from "../../columns/column";
import type { StoredTable } from "../../columns/stored-table";
import { own } from "../config/lookup";
import type { Database } from "../databases/database";
import type { Instance } from "../databases/instance";
import { lookUpSql } from "../links/matching";
import { sqlName } from "../schema/names";
import { findColumn, type ForeignKey, type Table } from "../schema/table-info";
import { specOf } from "./store-filters";
import { storedTableFor } from "./stored-tables";

/** The table that a key leads to. */
interface Far {
  database: Database;
  table: Table;
}

/** How the store reaches a column of another table. Undefined where it can only look each key up. */
export function throughKey(
  instance: Instance,
  far: Far,
  key: ForeignKey,
  home: string,
  target: ColumnSpec,
): Through | undefined {
  if (key.columns.length > 1 || !far.table.rowid) return undefined;
  return {
    table: (mostRows) => storedIfWithin(instance, far, mostRows),
    key: specOf(findColumn(far.table, key.otherColumns[0]!)!),
    target,
    rowidSql: lookUpSql(key, home, far.table.rowid.name),
    skipsBlank: key.link !== undefined,
  };
}

async function storedIfWithin(
  instance: Instance,
  { database, table }: Far,
  mostRows: number,
): Promise<StoredTable | undefined> {
  const stored = await storedTableFor(instance, database, table);
  if (!stored) return undefined;
  const known = own(database.file.published?.tables, table.name)?.rows ?? database.rowCounts.get(table.name);
  const sql = `select 1 from ${sqlName(table.name)} limit 1 offset ${mostRows}`;
  const isLarger =
    known === undefined ? (await database.connection.all({ sql })).length > 0 : known > mostRows;
  return isLarger ? undefined : stored;
}
