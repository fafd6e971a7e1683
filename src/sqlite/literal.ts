import { quoteText } from "./sql-text";
import { toHex, type SqlValue } from "./values";

/** A value as someone would write it in SQL. */
export function readableLiteral(value: SqlValue): string {
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "number") return literal(value);
  return String(value)
    .replace(/^-?\d+$/, "$&.0")
    .replace("Infinity", "9e999");
}

/** An expression that behaves as the value does when it is bound. */
export function literal(value: SqlValue): string {
  if (value === null) return "null";
  if (value instanceof Uint8Array) return `x'${toHex(value)}'`;
  if (typeof value === "string") return quoteText(value);
  const digits = typeof value === "number" ? value.toExponential().replace("Infinity", "9e999") : value;
  // A bare whole number in ORDER BY or GROUP BY would name a column.
  return `${digits} + 0`;
}
