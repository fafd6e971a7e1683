import type { Facet } from "../facets/requested";
import type { Column } from "../schema/table-info";
import { filterKey } from "../table/operators";
import type { RowReader } from "../table/rows";
import type { Selection } from "../table/selection";
import { isSortable } from "../table/sort";
import type { GridColumn } from "./cells";
import { describeColumn } from "./linked-cells";

/** A column's heading, with where each of its actions leads. */
export function gridColumn(
  selection: Selection,
  { sort, columns }: RowReader,
  facets: Facet[],
  column: Column,
): GridColumn {
  const { href, instance } = selection.request;
  const { name } = column;
  const described = describeColumn(selection, column);
  const unsorted = href.without("_next", "_sort", "_sort_desc", "_relevance");
  const sortBy = (argument: string): string | undefined =>
    isSortable(selection, column) ? unsorted.add(argument, name).toString() : undefined;
  const canFacet = instance.settings.allow_facet && !facets.some((facet) => facet.id === `column:${name}`);
  const actions = {
    ascending: sortBy("_sort"),
    descending: sortBy("_sort_desc"),
    facet: canFacet ? href.without("_nofacet").add("_facet", name).toString() : undefined,
    hide: described.isKey || columns.length === 1 ? undefined : href.add("_nocol", name).toString(),
    notBlank: href.firstPage().add(filterKey(name, "notblank"), "1").toString(),
  };
  const direction = sort?.descending ? "descending" : "ascending";
  return { ...described, actions, sorted: sort?.column === column ? direction : undefined };
}
