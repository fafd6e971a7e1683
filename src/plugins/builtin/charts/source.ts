import type { PluginApi, RowsContext, RowSet } from "../../public";

export type ChartContext = RowsContext & { loupe: PluginApi };

/** Whether the page is of rows that its own address filters, as a query's page and a summary are not. */
export function isFilterable({ table, request: { path, args } }: ChartContext): boolean {
  const isSummary = ["_group", "_agg", "_pivot"].some((key) => args.has(key));
  return table !== undefined || (/\/-\/result(\/|$)/.test(path) && !isSummary);
}

/** The rows that the page's filters match. */
export function rowsOf(context: ChartContext, signal: AbortSignal): RowSet {
  const { loupe, request, database, sql, params } = context;
  return loupe.rows(isFilterable(context) ? `${request.path}?${request.args}` : { database, sql, params }, {
    signal,
  });
}
