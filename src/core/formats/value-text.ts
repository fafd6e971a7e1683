import { toHex, type SqlValue } from "../../sqlite/values";

/** A REAL as Python prints it, which is how Datasette's JSON, CSV and page tokens have it. */
export function realText(value: number): string {
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e16))
    return value.toExponential().replace(/e([+-])(\d)$/, "e$10$2");
  if (Object.is(value, -0)) return "-0.0";
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

export function valueText(value: SqlValue): string {
  if (typeof value === "number") return realText(value);
  return value instanceof Uint8Array ? toHex(value) : String(value ?? "");
}

export function looksNumeric(text: string): boolean {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text);
}

export function isNumber(value: SqlValue | undefined): value is number | bigint {
  return typeof value === "number" || typeof value === "bigint";
}

/** Whether text starts as a date does, which a range's edge such as `9999-12-32` does too. A year alone is a number. */
export const startsAsDate = (text: string): boolean => /^\d{4}-\d\d(-|$)/.test(text);
