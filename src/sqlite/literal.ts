import { toHex, type SqlValue } from "./values";

/** An expression that behaves as the value does when it is bound. */
export function literal(value: SqlValue): string {
  if (value === null) return "null";
  if (value instanceof Uint8Array) return `x'${toHex(value)}'`;
  if (typeof value === "string")
    return `'${value.replaceAll("'", "''").replaceAll("\0", "' || char(0) || '")}'`;
  const digits = typeof value === "number" ? value.toExponential().replace("Infinity", "9e999") : value;
  // A bare whole number in ORDER BY or GROUP BY would name a column.
  return `${digits} + 0`;
}
