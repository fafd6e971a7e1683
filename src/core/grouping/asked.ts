import { GROUPING_ARGUMENTS } from "../../common/table-address";
import type { Href } from "../addresses/href";

export const SORT_ARGUMENTS = ["_sort", "_sort_desc", "_then", "_then_desc"];

/** The same rows, less all that names the columns of one way of showing them. */
export function bareRows(href: Href): Href {
  return href
    .without(...GROUPING_ARGUMENTS, ...SORT_ARGUMENTS, "_totals", "_next", "_relevance", "_panel")
    .keeping(([key]) => !/^_chart(_[a-z]+)?$/.test(key));
}
