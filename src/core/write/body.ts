import { isRecord } from "../../common/is-record";
import { fromBase64 } from "../../common/base64";
import { messageOf } from "../../common/errors";
import { MAX_INTEGER, MIN_INTEGER, type SqlValue } from "../../sqlite/values";
import { RequestError } from "../errors";
import { jsonTokens, RawJson, toJson } from "../formats/json-text";
import { realText } from "../formats/value-text";

export type Body = Record<string, unknown>;

const NUMBER_MARK = "\0number:";

/** Parses a request's JSON with each integer as a bigint, so that 64 bits, and 1 against 1.0, survive. */
export function parseBody(text: string): Body {
  let body: unknown;
  try {
    JSON.parse(text);
    const marked = jsonTokens(text).map((token) =>
      /^-?\d/.test(token) ? JSON.stringify(NUMBER_MARK + token) : token,
    );
    body = JSON.parse(marked.join(""), (_key, value: unknown) => {
      if (typeof value !== "string" || !value.startsWith(NUMBER_MARK)) return value;
      const digits = value.slice(NUMBER_MARK.length);
      return /^-?\d+$/.test(digits) ? BigInt(digits) : Number(digits);
    });
  } catch (error) {
    throw new RequestError(`Invalid JSON: ${messageOf(error)}`);
  }
  if (!isRecord(body)) throw new RequestError("JSON must be a dictionary");
  return body;
}

export function assertKeys(body: Body, allowed: string[]): void {
  const unknown = Object.keys(body).filter((key) => !allowed.includes(key));
  if (unknown.length > 0)
    throw new RequestError(`Invalid keys: ${unknown.join(", ")}. Use ${allowed.join(", ")}.`);
}

/** A JSON value as it is stored. A list or an object becomes JSON text, unless it is Datasette's form of a BLOB. */
export function storedValue(value: unknown): SqlValue {
  if (typeof value === "boolean") return BigInt(value);
  if (typeof value === "bigint" && (value < MIN_INTEGER || value > MAX_INTEGER)) {
    throw new RequestError(`${value} is too large for an integer. Send it as text.`);
  }
  if (typeof value !== "object" || value === null) return (value ?? null) as SqlValue;
  if (!isRecord(value) || value.$base64 !== true) return toJson(withPoints(value));
  try {
    return fromBase64(value.encoded as string);
  } catch {
    throw new RequestError('A {"$base64": true} value must have base 64 text as "encoded".');
  }
}

function withPoints(value: unknown): unknown {
  if (typeof value === "number") return new RawJson(realText(value).replace("inf", "9e999"));
  if (Array.isArray(value)) return value.map(withPoints);
  return isRecord(value)
    ? new Map(Object.entries(value).map(([key, item]) => [key, withPoints(item)]))
    : value;
}

export type NewRow = Map<string, SqlValue>;

export function toRow(given: unknown, key: string): NewRow {
  if (!isRecord(given))
    throw new RequestError(`"${key}" must be ${key === "rows" ? "a list of dictionaries" : "a dictionary"}`);
  return new Map(Object.entries(given).map(([column, value]) => [column, storedValue(value)]));
}

/** The body's `row` or `rows`. */
export function rowsOf({ row, rows }: Body, most: number): NewRow[] {
  if (row !== undefined && rows !== undefined)
    throw new RequestError('Cannot use "row" and "rows" at the same time');
  if (row !== undefined) return [toRow(row, "row")];
  if (rows === undefined) throw new RequestError('JSON must have one or other of "row" or "rows"');
  if (!Array.isArray(rows)) throw new RequestError('"rows" must be a list');
  if (rows.length > most)
    throw new RequestError(`Too many rows, maximum allowed is ${most}. The setting is max_insert_rows.`);
  return rows.map((one) => toRow(one, "rows"));
}
