import { MAX_INTEGER, MIN_INTEGER, type Params, type Row, type SqlValue } from "../sqlite/values";
import type { Value, Values } from "./public";

export function toPluginValue(value: SqlValue): Value {
  return typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** Plugins are plain JavaScript, so this takes anything, and refuses what SQLite cannot hold. */
export function toSqlValue(value: unknown): SqlValue {
  if (value === undefined || value === null) return null;
  if (typeof value === "boolean" || Number.isSafeInteger(value)) return BigInt(value as number);
  if (typeof value === "bigint" && (value < MIN_INTEGER || value > MAX_INTEGER)) return String(value);
  if (["bigint", "number", "string"].includes(typeof value) || value instanceof Uint8Array)
    return value as SqlValue;
  throw new TypeError(
    `SQLite cannot hold a value of type ${typeof value}. Use text, a number, bytes or null.`,
  );
}

export function toParams(values: Values = {}): Params {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, toSqlValue(value)]));
}

export function toValues(columns: string[], row: Row): Values {
  return Object.fromEntries(columns.map((name, i) => [name, toPluginValue(row[i] ?? null)]));
}
