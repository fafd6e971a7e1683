import { EMPTY_TEXT, NO_VALUE } from "../../common/no-value";
import { readableText } from "../../common/stray-bytes";
import type { SqlValue } from "../../sqlite/values";
import { valueText } from "../formats/value-text";
import type { Cell, Grid } from "./cells";

const LONGEST_LABEL = 120;

/** Datasette's name for a value's type. */
export function valueType({ value, label, href }: Cell): string {
  if (value === null) return "none";
  if (value instanceof Uint8Array) return "bytes";
  if (href && label !== undefined) return "dict";
  return typeof value === "string" ? "str" : typeof value === "bigint" ? "int" : "float";
}

export const typeClass = (cell: Cell): string => `type-${valueType(cell)}`;

/** A value in a few words, for a label. */
export function briefly(value: SqlValue): string {
  if (value === null || value === "") return value === null ? NO_VALUE : EMPTY_TEXT;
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
