import { EMPTY_TEXT, NO_VALUE } from "../../common/no-value";
import { readableText } from "../../common/stray-bytes";
import type { SqlValue } from "../../sqlite/values";
import type { Href } from "../addresses/href";
import { RequestError } from "../errors";
import { distinctNames } from "../formats/shapes";
import { valueText } from "../formats/value-text";
import { sourceNames } from "../query/result-table";
import { findNamed } from "../schema/names";
import { headingOf } from "../schema/table-info";
import type { Figure } from "./figures";
import type { Key, Plan } from "./plan";

/** A column of a summary: a key, or a figure of the whole group or of its rows with one of the pivot's values. */
export interface SummaryColumn {
  /** In JSON, in CSV and for `_sort`. */
  name: string;
  /** For people, and its name in SQL. */
  heading: string;
  /** On the page, where that differs: the pivot's column for no value. */
  shownAs?: string;
  key?: Key;
  figure?: Figure;
  /** An index into the pivot's values. */
  across?: number;
}

export interface SummarySort {
  /** Of the column. */
  index: number;
  descending: boolean;
}

/** One of the pivot's values. */
export interface Across {
  value: SqlValue;
  /** For a foreign key: what the row that it refers to is called. */
  label?: SqlValue;
}

/** All that decides a summary's rows and their order. */
export interface Layout {
  plan: Plan;
  columns: SummaryColumn[];
  across: Across[];
  sorts: SummarySort[];
}

export const TOTAL = "Total";

function acrossText(value: SqlValue): string {
  if (value === null || value === "") return value === null ? "null" : EMPTY_TEXT;
  const text = value instanceof Uint8Array ? `x'${valueText(value)}'` : readableText(valueText(value));
  // A value must not pass for the total, or for no value.
  return /^(total|null|\(empty\)|\s+)$/i.test(text) ? `“${text}”` : text;
}

/** The keys, then each figure for each of the pivot's values, then each figure of the whole group. */
export function layOut({ keys, figures, pivot, hasTotals }: Plan, across: Across[]): SummaryColumn[] {
  const titled = (text: string, { heading }: Figure): string =>
    figures.length > 1 ? `${text}: ${heading}` : text;
  const under = (name: string, heading: string, index?: number): SummaryColumn[] =>
    figures.map((figure) => ({
      name: figures.length > 1 ? `${name} ${figure.name}` : name,
      heading: titled(heading, figure),
      shownAs: across[index ?? -1]?.value === null ? titled(NO_VALUE, figure) : undefined,
      figure,
      across: index,
    }));
  const columns: SummaryColumn[] = [
    ...keys.map((key) => ({ name: key.name, heading: headingOf(key.column), key })),
    ...across.flatMap(({ value, label }, i) => under(acrossText(value), acrossText(label ?? value), i)),
    ...(hasTotals ? under(TOTAL, TOTAL) : []),
    ...(pivot ? [] : figures.map((figure) => ({ name: figure.name, heading: figure.heading, figure }))),
  ];
  const names = distinctNames(columns.map(({ name }) => name));
  const headings = sourceNames(columns.map(({ heading }) => heading));
  return columns.map((column, i) => ({ ...column, name: names[i]!, heading: headings[i]! }));
}

/** `_sort` and its like name a summary's own columns. Gives the sorts, and a warning for each that was ignored. */
export function readSorts(href: Href, columns: SummaryColumn[], { pivot }: Plan): [SummarySort[], string[]] {
  const asked = (start: RegExp): Href["pairs"] => href.pairs.filter(([key, name]) => name && start.test(key));
  if (href.get("_sort") && href.get("_sort_desc"))
    throw new RequestError("Cannot use _sort and _sort_desc at the same time.");
  const [sorts, warnings]: [SummarySort[], string[]] = [[], []];
  for (const [key, name] of [...asked(/^_sort(_desc)?$/).slice(0, 1), ...asked(/^_then(_desc)?$/)]) {
    const index = columns.indexOf(findNamed(columns, name)!);
    if (index < 0 && !pivot) {
      const names = columns.map((column) => column.name).join(", ");
      throw new RequestError(`Cannot sort by ${name}: this summary's columns are ${names}.`);
    }
    // A filter can take one of a pivot's columns away.
    if (index < 0) warnings.push(`The sort by ${name} was ignored: this summary has no such column.`);
    else if (!sorts.some((sort) => sort.index === index))
      sorts.push({ index, descending: key.endsWith("_desc") });
  }
  return [sorts, warnings];
}
