import { fromHex, MAX_INTEGER, MIN_INTEGER, type SqlValue } from "../../sqlite/values";
import { looksNumeric, valueText } from "../formats/value-text";
import { EMPTY_SEGMENT } from "../addresses/href";
import type { Column, KeyPart, Table } from "../schema/table-info";
import { tildeDecode, tildeEncode } from "../addresses/tilde";

const NULL_PART = "$null";

/**
 * Writes the values of a row's address or a page token as Datasette does, split by commas. A value that its
 * column would not convert back to itself is marked with its type: `i:1`, `f:1~2E5`, `t:1`, `b:00ff`.
 * Tilde-encoding escapes `:` and `$`, so no text can pass for a mark.
 */
export function encodeKey(values: readonly SqlValue[], columns: readonly Column[]): string {
  return values.map((value, i) => encodePart(value, columns[i]!)).join(",") || EMPTY_SEGMENT;
}

function encodePart(value: SqlValue, column: Column): string {
  if (value === null) return NULL_PART;
  const plain = tildeEncode(valueText(value));
  if (value instanceof Uint8Array) return `b:${plain}`;
  if (decodePart(plain, column) === value) return plain;
  return `${typeof value === "string" ? "t" : typeof value === "bigint" ? "i" : "f"}:${plain}`;
}

/** Returns undefined when there are more parts than columns. */
export function decodeKey(encoded: string, columns: readonly Column[]): SqlValue[] | undefined {
  const parts = encoded.split(",");
  return parts.length > columns.length ? undefined : parts.map((part, i) => decodePart(part, columns[i]!));
}

function decodePart(part: string, { affinity }: Column): SqlValue {
  if (part === NULL_PART) return null;
  if (part === EMPTY_SEGMENT) return "";
  const [, mark, rest = ""] = /^(?:([bift]):)?(.*)$/s.exec(part)!;
  const text = tildeDecode(rest);
  if (mark === "b") return fromHex(text);
  if (mark === "f") return Number(text.replace("inf", "Infinity"));
  if (mark === "t" || (!mark && (affinity === "TEXT" || affinity === "BLOB")) || !looksNumeric(text))
    return text;
  const integer = /^-?\d+$/.test(text) ? BigInt(text) : undefined;
  return integer !== undefined && integer >= MIN_INTEGER && integer <= MAX_INTEGER ? integer : Number(text);
}

/** The key, then the rowid if the key alone may not tell two rows apart. */
export function identityOf(table: Table): KeyPart[] {
  return table.nullableKey && table.rowid
    ? [...table.key, { column: table.rowid, sql: table.rowid.name }]
    : table.key;
}

/** The values of `identityOf` that are needed: the rowid only beside a NULL. */
export function significant(table: Table, identity: SqlValue[]): SqlValue[] {
  return identity.includes(null) ? identity : identity.slice(0, table.key.length);
}

export function rowKey(table: Table, identity: SqlValue[]): string {
  const columns = identityOf(table).map(({ column }) => column);
  return encodeKey(significant(table, identity), columns);
}
