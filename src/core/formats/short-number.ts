import { realText } from "./value-text";

/** More digits than this come from arithmetic, not from measuring. */
const MOST_DIGITS = 12;
const KEPT = 6;

/** A REAL for reading: 5.659999999999999 as 5.66. Its whole part, and any value of up to 12 digits, stay exact. */
export function shortReal(value: number): string {
  const exact = realText(value);
  if (exact.length <= MOST_DIGITS || Number(value.toPrecision(MOST_DIGITS)) === value) return exact;
  const size = Math.abs(value);
  return realText(Number(size < 1 || size >= 1e16 ? value.toPrecision(KEPT) : value.toFixed(KEPT)));
}
