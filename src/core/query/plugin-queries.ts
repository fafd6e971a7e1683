import { isGrouped } from "../../common/table-address";
import { withoutFinalSemicolon } from "../../sqlite/sql-text";
import type { Params, Row } from "../../sqlite/values";
import { RequestError } from "../errors";
import type { Instance } from "../databases/instance";
import { startBudget, type Job } from "../requests/job";
import type { Request } from "../requests/request";
import { RowReader, type EveryRow } from "../table/rows";
import { select } from "../table/selection";
import { targetOf } from "../requests/target";
import { resolveQuery, runQuery, type QueryRows } from "./query";

export interface PluginQuery {
  database: string;
  sql: string;
  params: Params;
  limit: number;
}

/** A plugin's own SQL. Plugins are trusted, so the rule on arbitrary SQL does not apply. */
export async function runPluginQuery(
  instance: Instance,
  job: Job,
  { database, sql, params, limit }: PluginQuery,
): Promise<QueryRows> {
  const rows: Row[] = [];
  const budget = startBudget(job, instance.settings.sql_time_limit_ms);
  const columns = await instance
    .database(database)
    .connection.each({ sql, params, budget }, (row) => rows.push(row) <= limit);
  return { columns, rows: rows.slice(0, limit), truncated: rows.length > limit };
}

export interface RowsAt extends EveryRow {
  database: string;
  table?: string;
  columns: string[];
  rows: Row[];
}

/** The rows on the page of a table, a summary or a query, whole. */
export async function rowsAt(request: Request): Promise<RowsAt> {
  const target = await targetOf(request);
  const database = request.database.name;
  if (target === "query") {
    const query = resolveQuery(request);
    const { columns, rows } = await runQuery(query, (row) => row);
    return {
      database,
      columns,
      rows,
      sql: withoutFinalSemicolon(query.sql),
      params: query.params,
      primaryKeys: [],
    };
  }
  if (target !== "table")
    throw new RequestError(`${request.href.path} is not a table, a view or a query.`, 404);
  const selection = await select(request);
  if (isGrouped(request.href))
    return { database, ...(await (await import("../grouping/replies")).summaryRows(selection)) };
  const reader = new RowReader(selection);
  const { rows } = await reader.readPage((row) => row.slice(0, reader.names.length));
  return { database, table: selection.table.name, columns: reader.names, rows, ...reader.everyRow };
}
