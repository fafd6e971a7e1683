import { isFilterable } from "../../../common/table-address";
import type { PluginApi, RowsContext, RowSet } from "../../public";

export type ChartContext = RowsContext & { loupe: PluginApi };

/** The rows that the page's filters match. */
export function rowsOf(context: ChartContext, signal: AbortSignal): RowSet {
  const { loupe, request, database, sql, params } = context;
  return loupe.rows(isFilterable(context) ? `${request.path}?${request.args}` : { database, sql, params }, {
    signal,
  });
}
