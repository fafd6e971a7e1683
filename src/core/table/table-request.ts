import type { Href } from "../addresses/href";
import { isResultRoute, summaryIn } from "../addresses/result-routes";
import { own } from "../config/lookup";
import type { TableConfig } from "../config/schema";
import type { Unit } from "../config/units";
import type { Database } from "../databases/database";
import { Request } from "../requests/request";
import type { Schema } from "../schema/schema";
import type { Column, Table } from "../schema/table-info";
import type { SpelledColumns } from "./spelled/spelled-columns";

/** A table, a view or a query's result that a request names. */
export interface TableRequest {
  request: Request;
  database: Database;
  schema: Schema;
  table: Table;
  config: TableConfig;
  units: ReadonlyMap<string, Unit>;
  /** For an imported table whose file spelled its numbers or dates in a way of its own. */
  asTyped?: SpelledColumns["asTyped"];
}

type SummaryResolver = (
  request: Request,
  summary: Href,
) => Promise<Pick<TableRequest, "table" | "config" | "units">>;
let resolveSummary: SummaryResolver;

/** Summaries are built on tables, so the way from a summary back to a table is handed in from above. */
export function resolveSummariesWith(resolver: SummaryResolver): void {
  resolveSummary = resolver;
}

export async function resolveTable(request: Request): Promise<TableRequest> {
  const { database } = request;
  const schema = await database.schema();
  const summary = summaryIn(request.route);
  if (summary) return { request, database, schema, ...(await resolveSummary(request, summary)) };
  if (isResultRoute(request.route)) {
    const { resolveResult } = await import("../query/result-table");
    return { request, database, schema, units: new Map(), ...(await resolveResult(request)) };
  }
  const table = await schema.table(request.route.table ?? "");
  return { request, database, schema, ...(await withUnits(request, database, table)) };
}

/** A table with its config, and the units that it has from there or from its import. */
export async function withUnits(
  request: Request,
  database: Database,
  table: Table,
): Promise<Pick<TableRequest, "table" | "config" | "units" | "asTyped">> {
  const config = database.tableConfig(table.name);
  const parseUnit = config.units && (await import("../config/units")).parseUnit;
  const units = table.columns.flatMap(({ name }) => {
    const unit = own(config.units, name);
    return unit ? [[name, parseUnit!(unit, request.instance.config.custom_units)] as const] : [];
  });
  const spelled = table.sql.includes("/* typed {")
    ? (await import("./spelled/spelled-columns")).spelledColumns(table)
    : undefined;
  const allUnits = new Map<string, Unit>([...(spelled?.units ?? []), ...units]);
  return { table, config, units: allUnits, asTyped: spelled?.asTyped };
}

export const unitOf = ({ units }: TableRequest, { name, field }: Column): Unit | undefined =>
  field?.unit ?? units.get(name);

/** The same request, with other arguments. */
export function withArguments<Resolved extends TableRequest>(
  resolved: Resolved,
  { path, pairs }: Request["href"],
): Resolved {
  const { instance, route, addenda, job } = resolved.request;
  return { ...resolved, request: new Request(instance, { path, pairs, route, addenda }, job) };
}
