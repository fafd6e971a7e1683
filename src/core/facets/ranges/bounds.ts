import type { Href } from "../../addresses/href";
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
  return /^([gl]te?|isnull|notnull)$/.test(operatorOn(column, key) ?? "");
}

export function readBounds(href: Href, column: string): Bounds {
  const bounds: Bounds = {};
  for (const [key, text] of href.pairs) {
    const operator = operatorOn(column, key);
    if (operator === "gte" || operator === "gt") bounds.lower = { operator, text };
    if (operator === "lt" || operator === "lte") bounds.upper = { operator, text };
  }
  return bounds;
}

/** The address with this range in place of any other on the column. */
export function withBounds(href: Href, column: string, { lower, upper }: Bounds): Href {
  return [lower, upper].reduce(
    (next, bound) => (bound ? next.add(filterKey(column, bound.operator), bound.text) : next),
    href.firstPage().keeping(([key]) => !isBoundOf(column, key)),
  );
}

export function between(from: string, to: string): Bounds {
  return { lower: { operator: "gte", text: from }, upper: { operator: "lt", text: to } };
}
