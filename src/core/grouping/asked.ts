import type { Href } from "../addresses/href";

export const GROUPING_ARGUMENTS = ["_group", "_agg", "_pivot", "_having"];
export const SORT_ARGUMENTS = ["_sort", "_sort_desc", "_then", "_then_desc"];

/** Whether the address asks for a summary of the rows, and not the rows themselves. */
export function isGrouped({ pairs }: Href): boolean {
  return pairs.some(([key, value]) => value !== "" && GROUPING_ARGUMENTS.includes(key));
}

/** The same rows, less all that names the columns of one way of showing them. */
export function bareRows(href: Href): Href {
  return href
    .without(...GROUPING_ARGUMENTS, ...SORT_ARGUMENTS, "_totals", "_next", "_relevance", "_panel")
    .keeping(([key]) => !/^_chart(_[a-z]+)?$/.test(key));
}
