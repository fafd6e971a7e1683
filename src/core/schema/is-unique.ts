import type { Database } from "../databases/database";
import type { Column, Table } from "./table-info";

/** Whether an index keeps a column's values from repeating. In a column with no type, one allows both 7 and "7". */
export async function isUnique({ connection }: Database, table: Table, column: Column): Promise<boolean> {
  if (table.isView || table.isVirtual || column.affinity === "BLOB") return false;
  if (column === table.rowid || (table.primaryKey.length === 1 && column.keyPosition > 0)) return true;
  const indexes = await connection.all({
    sql: `select 1 from pragma_index_list(:table) as list, pragma_index_info(list.name) as part
      where list."unique" and not list.partial group by list.name having count(*) = 1 and min(part.name) = :column`,
    params: { table: table.name, column: column.name },
  });
  return indexes.length > 0;
}
