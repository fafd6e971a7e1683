import { hasStrayBytes } from "../../common/stray-bytes";
import type { SqlValue } from "../../sqlite/values";
import type { Pair } from "../addresses/href";
import { looksNumeric, valueText } from "../formats/value-text";

/** The argument that applies an operator, in its shortest form that cannot be misread. */
export function filterKey(column: string, operator = "exact"): string {
  return operator === "exact" && !/^_|__|^$/.test(column) ? column : `${column}__${operator}`;
}

/**
 * The argument that finds a value.
 * @param keepType Tells the number 1 from the text "1", which only a column with no affinity can hold both of.
 */
export function pairFor(column: string, value: SqlValue, keepType = false): Pair {
  if (value === null) return [filterKey(column, "isnull"), "1"];
  if (value instanceof Uint8Array) return [filterKey(column, "hex"), valueText(value)];
  // SQLite has no word for infinity, but reads a number that overflows as it.
  const text = typeof value === "number" ? valueText(value).replace("inf", "9e999") : valueText(value);
  // JSON spells a stray byte in ASCII, so it survives a plugin's URLSearchParams.
  if (!(keepType && looksNumeric(text)) && !hasStrayBytes(text)) return [filterKey(column), text];
  return [filterKey(column, "in"), `[${typeof value === "string" ? JSON.stringify(text) : text}]`];
}

/** Whether an operator holds a column against one value, by equality or by order. */
export const comparesWithOne = (operator = ""): boolean => /^(exact|not|[gl]te?)$/.test(operator);
