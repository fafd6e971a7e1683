import type { Facet } from "../facets/requested";
import type { Column } from "../schema/table-info";
import { filterKey } from "../table/filter-pairs";
import type { RowReader } from "../table/rows";
import type { Selection } from "../table/selection";
import { isSortable } from "../table/sort";
import type { GridColumn } from "./cells";
import { describeColumn } from "./linked-cells";
import { resorted, sorted } from "./sort-links";

/** A column's heading, with where each of its actions leads. */
export function gridColumn(
  selection: Selection,
  { sorts, columns }: RowReader,
  facets: Facet[],
  column: Column,
): GridColumn {
  const { href, instance } = selection.request;
  const { name } = column;
  const described = describeColumn(selection, column);
  const place = sorts.findIndex((sort) => sort.column === column);
  const canSort = isSortable(selection, column);
  // Turning the first sort round keeps those after it.
  const sortBy = (descending: boolean): string | undefined =>
    canSort
      ? sorted(href, [{ column, descending }, ...(place === 0 ? sorts.slice(1) : [])]).toString()
      : undefined;
  const thenBy = (descending: boolean): string | undefined => {
    if (!canSort || sorts.length === 0 || place === 0 || sorts[place]?.descending === descending)
      return undefined;
    const all = [...sorts];
    all[place < 0 ? all.length : place] = { column, descending };
    return resorted(selection, all).toString();
  };
  const canFacet = instance.settings.allow_facet && !facets.some((facet) => facet.id === `column:${name}`);
  const actions = {
    ascending: sortBy(false),
    descending: sortBy(true),
    thenAscending: thenBy(false),
    thenDescending: thenBy(true),
    facet: canFacet ? href.without("_nofacet").add("_facet", name).toString() : undefined,
    hide: described.isKey || columns.length === 1 ? undefined : href.add("_nocol", name).toString(),
    notBlank: href.firstPage().add(filterKey(name, "notblank"), "1").toString(),
  };
  if (place < 0) return { ...described, actions };
  const sortRank = sorts.length > 1 ? place + 1 : undefined;
  return { ...described, actions, sorted: sorts[place]!.descending ? "descending" : "ascending", sortRank };
}
