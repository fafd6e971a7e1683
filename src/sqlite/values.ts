/**
 * A SQLite value, exactly: INTEGER is always a bigint and REAL always a number. Text that is not UTF-8 keeps
 * its bytes, as text.ts describes.
 */
export type SqlValue = null | bigint | number | string | Uint8Array;
export type Row = SqlValue[];

/** Values for `:name` parameters, keyed without the colon. */
export type Params = Readonly<Record<string, SqlValue>>;

export const MIN_INTEGER = -(2n ** 63n);
export const MAX_INTEGER = 2n ** 63n - 1n;

const DIGITS = "0123456789abcdef";

export function toHex(bytes: Uint8Array): string {
  let hex = "";
  for (const byte of bytes) hex += DIGITS[byte >> 4]! + DIGITS[byte & 15]!;
  return hex;
}

export function fromHex(hex: string): Uint8Array {
  return Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

/** A string that is equal for two values only when their type and content are. */
export function valueKey(value: SqlValue): string {
  return value instanceof Uint8Array ? `blob:${toHex(value)}` : `${typeof value}:${value}`;
}
