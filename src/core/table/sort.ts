import { RequestError } from "../errors";
import { findNamed } from "../schema/names";
import type { Column } from "../schema/table-info";
import type { TableRequest } from "./table-request";

export interface Sort {
  column: Column;
  descending: boolean;
}

export function isSortable({ config }: TableRequest, column: Column): boolean {
  return config.sortable_columns?.includes(column.name) ?? true;
}

/** The address's sort, or else the table's configured one. */
export function readSort(resolved: TableRequest): Sort | undefined {
  const { request, table, config } = resolved;
  const asked = [request.href.get("_sort"), request.href.get("_sort_desc")];
  const [ascending, descending] = asked.some(Boolean) ? asked : [config.sort, config.sort_desc];
  if (ascending && descending) throw new RequestError("Cannot use _sort and _sort_desc at the same time.");
  const name = ascending || descending;
  if (!name) return undefined;
  const column = findNamed(table.shown, name);
  if (!column) throw new RequestError(`Cannot sort by ${name}: ${table.name} has no such column.`);
  if (asked.some(Boolean) && !isSortable(resolved, column)) {
    throw new RequestError(`Cannot sort by ${name}: it is not among this table's sortable_columns.`);
  }
  return { column, descending: !ascending };
}
