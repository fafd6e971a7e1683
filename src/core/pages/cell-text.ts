import { readableText } from "../../common/stray-bytes";
import type { SqlValue } from "../../sqlite/values";
import { valueText } from "../formats/value-text";
import type { Cell, Grid } from "./cells";

const LONGEST_LABEL = 120;

/** Datasette's class for a value's type. */
export function typeClass({ value, label, href }: Cell): string {
  if (value === null) return "type-none";
  if (value instanceof Uint8Array) return "type-bytes";
  if (href && label !== undefined) return "type-dict";
  return typeof value === "string" ? "type-str" : typeof value === "bigint" ? "type-int" : "type-float";
}

/** A value in a few words, for a label. */
export function briefly(value: SqlValue): string {
  if (value === null || value === "") return value === null ? "null" : "(empty)";
  const text =
    value instanceof Uint8Array
      ? `x'${valueText(value.subarray(0, LONGEST_LABEL))}'`
      : readableText(valueText(value));
  return text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}…` : text;
}

/** The column whose values link to their rows: a lone key, unless it is a link to another row already. */
export function keyColumnOf({ columns, rows }: Grid): number | undefined {
  const keys = columns.flatMap((column, i) => (column.isKey ? [i] : []));
  return keys.length === 1 && rows.every(({ cells }) => !cells[keys[0]!]!.href) ? keys[0] : undefined;
}
