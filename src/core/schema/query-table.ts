import type { Column, Table } from "./table-info";

type ResultColumn = Pick<Column, "name" | "type" | "affinity">;

/** A query's rows as a view. `query` is its SQL with the parameters written in. */
export function queryTable(
  name: string,
  sql: string,
  query: string,
  results: ResultColumn[],
): Table & { query: string } {
  const columns = results.map((one) => ({
    ...one,
    notNull: false,
    defaultSql: null,
    keyPosition: 0,
    hidden: 0,
  }));
  return {
    name,
    sql,
    query,
    isView: true,
    isVirtual: false,
    columns,
    shown: columns,
    primaryKey: [],
    rowid: undefined,
    key: [],
    nullableKey: false,
  };
}
