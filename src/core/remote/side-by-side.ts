import type { Budget } from "../../sqlite/budget";
import type { Query } from "../../sqlite/connection";
import { RemoteTree } from "../../sqlite/file-format/remote-tree";
import type { Row } from "../../sqlite/values";
import type { Database } from "../databases/database";
import { sqlName } from "../schema/names";
import type { Table } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";

/** Small statements on one budget, whose pages are fetched together: one round trip for each level of a tree. */
export function sideBySide({ connection }: Database, queries: Query[], budget: Budget): Promise<Row[][]> {
  return Promise.all(queries.map((query) => connection.all({ ...query, budget })));
}

/** What a row is found by, each with the collation under which it is unique. */
export function keyParts({ rowid, key }: Table): string[] {
  return rowid ? [rowid.name] : key.map(({ sql }) => sql);
}

/** The row with each key. */
export async function fetchRows(
  { database, table }: TableRequest,
  selected: string[],
  keys: Row[],
  budget: Budget,
): Promise<(Row | undefined)[]> {
  const where = keyParts(table).map((part, i) => `${part} = :key${i}`);
  const sql = `select ${selected.join(", ")} from ${sqlName(table.name)} where ${where.join(" and ")}`;
  const queries = keys.map((key) => ({
    sql,
    params: Object.fromEntries(key.map((value, i) => [`key${i}`, value])),
  }));
  return (await sideBySide(database, queries, budget)).map(([row]) => row);
}

export async function openTree({ database, table }: TableRequest, budget: Budget): Promise<RemoteTree> {
  const [[root] = []] = await database.connection.all({
    sql: "select rootpage from sqlite_master where type = 'table' and name = :name",
    params: { name: table.name },
  });
  return RemoteTree.open(database.file.source!, Number(root), budget);
}

/** Whether the table's key is its rowid, under that name or another. */
export async function hasRowidKey({ table, database }: TableRequest): Promise<boolean> {
  const keyIndexes = await database.connection.all({
    sql: "select 1 from pragma_index_list(:name) where origin = 'pk'",
    params: { name: table.name },
  });
  return table.rowid !== undefined && keyIndexes.length === 0;
}
