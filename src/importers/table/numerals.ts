import { MAX_INTEGER, MIN_INTEGER } from "../../sqlite/values";

/** What a column holds. A column's kinds are the bits of all its cells. */
export const KIND = { NONE: 0, INTEGER: 1, LONG_INTEGER: 2, REAL: 4, TEXT: 8, BLOB: 16 } as const;

export type ColumnType = "INTEGER" | "REAL" | "TEXT" | "BLOB";

/** Any decimal of this many digits survives as a double. */
const SAFE_DIGITS = 15;
const PRINTED_DIGITS = 17;
const POWERS_OF_TEN = Array.from({ length: SAFE_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const [MINUS, POINT, ZERO, NINE] = [0x2d, 0x2e, 0x30, 0x39];
const INTEGER = /^(?:0|-?[1-9]\d*)$/;
const DECIMAL = /^-?(?:(?:0|[1-9]\d*)(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** The narrowest type that changes none of the values. */
export function typeFor(kinds: number): ColumnType {
  if (kinds & KIND.BLOB) return "BLOB";
  if (kinds === KIND.NONE || kinds & KIND.TEXT) return "TEXT";
  if (kinds & KIND.REAL) return kinds & KIND.LONG_INTEGER ? "TEXT" : "REAL";
  return "INTEGER";
}

export function kindOfInteger(value: bigint): number {
  if (Number.isSafeInteger(Number(value))) return KIND.INTEGER;
  return value >= MIN_INTEGER && value <= MAX_INTEGER ? KIND.LONG_INTEGER : KIND.TEXT;
}

/** TEXT unless SQLite can hold the number with every digit that was written. */
export function kindOfNumeral(text: string): number {
  if (INTEGER.test(text)) {
    if (text.length <= SAFE_DIGITS) return KIND.INTEGER;
    return text.length > String(MIN_INTEGER).length ? KIND.TEXT : kindOfInteger(BigInt(text));
  }
  return DECIMAL.test(text) && survivesAsDouble(text) ? KIND.REAL : KIND.TEXT;
}

/**
 * The same for a numeral with no padding, but kinder to 16 or 17 digits. Programs print a double so, and
 * not all of them to its nearest last digit.
 */
export function kindOfLongNumeral(numeral: string): number {
  if (numeral.length <= SAFE_DIGITS && !/[a-z]/i.test(numeral)) {
    return numeral.includes(".") ? KIND.REAL : KIND.INTEGER;
  }
  const kind = kindOfNumeral(numeral);
  if (kind !== KIND.TEXT || !numeral.includes(".")) return kind;
  const value = Number(numeral);
  const isPrintedDouble = significantDigits(numeral).length <= PRINTED_DIGITS;
  return isPrintedDouble && Number.isFinite(value) && value !== 0 ? KIND.REAL : KIND.TEXT;
}

function survivesAsDouble(text: string): boolean {
  const value = Number(text);
  const digits = significantDigits(text);
  if (!Number.isFinite(value) || digits.length > 100) return false;
  if (value === 0) return digits === "";
  return (
    digits.length <= SAFE_DIGITS ||
    digits === significantDigits(String(value)) ||
    digits === significantDigits(value.toPrecision(digits.length))
  );
}

function significantDigits(numeral: string): string {
  const digits = numeral.replace(/e.*|[-.]/gi, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end).replace(/^0+/, "");
}

/** The value of a short numeral such as `-12.5`, and NaN for all else. Nearly every number takes this path. */
export function readPlainNumeral(text: string, allowsPoint: boolean): number {
  const { length } = text;
  const first = text.charCodeAt(0) === MINUS ? 1 : 0;
  if (length > SAFE_DIGITS || length === first) return NaN;
  let digits = 0;
  let decimals = 0;
  for (let i = first; i < length; i++) {
    const code = text.charCodeAt(i);
    if (code >= ZERO && code <= NINE) {
      if (i === first + 1 && digits === 0) return NaN;
      digits = digits * 10 + code - ZERO;
    } else if (code === POINT && allowsPoint && !decimals && i > first && i < length - 1) {
      decimals = length - 1 - i;
    } else {
      return NaN;
    }
  }
  // Both operands are exact, so the quotient is the nearest double.
  return (first ? -digits : digits) / POWERS_OF_TEN[decimals]!;
}
