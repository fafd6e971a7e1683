import { attempt } from "../errors";
import { sqlName } from "../schema/names";
import { columnSql, type Column } from "../schema/table-info";
import type { FoundRow } from "../table/row";
import { addConfigured } from "./resolve";

/** The row with its table's configured formulas after its columns. One that fails is left out, as on the table's page. */
export async function withFormulas(found: FoundRow): Promise<FoundRow> {
  const { database, request, where, query } = found;
  const fields: Column[] = [];
  const table = { ...found.table, fields, shown: [...found.table.shown] };
  const extended = { ...found, table, names: [...found.names], row: [...found.row] };
  await addConfigured(extended);
  for (const column of fields) {
    const sql = `select ${columnSql(column)} from ${sqlName(table.name)} where ${where}`;
    const { value: rows } = await attempt(() =>
      database.connection.all({ sql, params: query.params, budget: request.budget() }),
    );
    if (!rows) continue;
    table.shown.push(column);
    extended.names.push(column.name);
    extended.row.push(rows[0]![0]!);
  }
  return extended;
}
