import type { Href, Pair } from "../../addresses/href";
import { filterKey } from "../../table/filter-pairs";
import { operatorOn } from "../filter-keys";

/** One end of a range, as the address has it. */
export interface Bound {
  operator: "gte" | "gt" | "lt" | "lte";
  text: string;
}

export interface Bounds {
  lower?: Bound;
  upper?: Bound;
}

/** Whether an argument is one that a range facet's own links write. It is counted without those. */
export function isBoundOf(column: string, key: string): boolean {
  return /^([gl]te?|isnull|notnull)$/.test(operatorOn(column, key) ?? "") || key === onlyTimes(column)[0];
}

/** Leaves out what sorts among a column's times and is none, such as `2023-02-31`. A bound compares only the text. */
export const onlyTimes = (column: string): Pair => [filterKey(`${column}:day`, "notnull"), "1"];

export function readBounds(href: Href, column: string): Bounds {
  const bounds: Bounds = {};
  for (const [key, text] of href.pairs) {
    const operator = operatorOn(column, key);
    if (operator === "gte" || operator === "gt") bounds.lower = { operator, text };
    if (operator === "lt" || operator === "lte") bounds.upper = { operator, text };
  }
  return bounds;
}

/**
 * The address with this range in place of any other on the column.
 * @param histogram The column's, which says whether the range needs `onlyTimes`.
 */
export function withBounds(
  href: Href,
  column: string,
  { lower, upper }: Bounds,
  histogram?: { hasNonTimes?: boolean },
): Href {
  const bounded = [lower, upper].reduce(
    (next, bound) => (bound ? next.add(filterKey(column, bound.operator), bound.text) : next),
    href.firstPage().keeping(([key]) => !isBoundOf(column, key)),
  );
  return histogram?.hasNonTimes && (lower ?? upper) ? bounded.add(...onlyTimes(column)) : bounded;
}

export function between(from: string, to: string): Bounds {
  return { lower: { operator: "gte", text: from }, upper: { operator: "lt", text: to } };
}
