import { own } from "../config/lookup";
import type { TableConfig } from "../config/schema";
import { parseUnit, type Unit } from "../config/units";
import type { Database } from "../databases/database";
import type { Request } from "../requests/request";
import type { Schema } from "../schema/schema";
import type { Table } from "../schema/table-info";

/** A table or view that a request names. */
export interface TableRequest {
  request: Request;
  database: Database;
  schema: Schema;
  table: Table;
  config: TableConfig;
  units: ReadonlyMap<string, Unit>;
}

export async function resolveTable(request: Request): Promise<TableRequest> {
  const { database } = request;
  const schema = await database.schema();
  const table = await schema.table(request.route.table ?? "");
  const config = database.tableConfig(table.name);
  const units = table.columns.flatMap(({ name }) => {
    const unit = own(config.units, name);
    return unit ? [[name, parseUnit(unit, request.instance.config.custom_units)] as const] : [];
  });
  return { request, database, schema, table, config, units: new Map(units) };
}
