import { toBase64 } from "../../common/base64";
import type { SqlValue } from "../../sqlite/values";
import { RawJson } from "./json-text";
import { realText } from "./value-text";

/** A SQLite value, ready for `toJson`: a REAL keeps its point and a BLOB is in base 64. */
export function valueJson(value: SqlValue, keepInfinity = false): unknown {
  if (value instanceof Uint8Array) return { $base64: true, encoded: toBase64(value) };
  if (typeof value !== "number") return value;
  if (Number.isFinite(value)) return new RawJson(realText(value));
  return keepInfinity ? new RawJson(String(value)) : null;
}
