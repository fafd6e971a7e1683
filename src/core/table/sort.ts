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
function firstSort(resolved: TableRequest): Sort | undefined {
  const { request, config } = resolved;
  const asked = [request.href.get("_sort"), request.href.get("_sort_desc")];
  const [ascending, descending] = asked.some(Boolean) ? asked : [config.sort, config.sort_desc];
  if (ascending && descending) throw new RequestError("Cannot use _sort and _sort_desc at the same time.");
  const name = ascending || descending;
  if (!name) return undefined;
  return { column: sortColumn(resolved, name, asked.some(Boolean)), descending: !ascending };
}

function sortColumn(resolved: TableRequest, name: string, isAsked: boolean): Column {
  const column = findNamed([...resolved.table.shown, ...(resolved.table.fields ?? [])], name);
  if (!column) throw new RequestError(`Cannot sort by ${name}: ${resolved.table.name} has no such column.`);
  if (isAsked && !isSortable(resolved, column))
    throw new RequestError(`Cannot sort by ${name}: it is not among this table's sortable_columns.`);
  return column;
}

/** The first sort, then each `_then` and `_then_desc` in the order given. A column sorts once. */
export function readSorts(resolved: TableRequest): Sort[] {
  const further = resolved.request.href.pairs
    .filter(([key, name]) => (key === "_then" || key === "_then_desc") && name !== "")
    .map(([key, name]) => ({ column: sortColumn(resolved, name, true), descending: key === "_then_desc" }));
  const sorts = [firstSort(resolved) ?? [], further].flat();
  return sorts.filter(({ column }, i) => sorts.findIndex((sort) => sort.column === column) === i);
}
