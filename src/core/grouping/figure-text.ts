import { groupDigits } from "../../common/counts";
import type { SqlValue } from "../../sqlite/values";
import type { Unit } from "../config/units";
import { isNumber } from "../formats/value-text";

const USUAL_DECIMALS = 2;
const MOST_DECIMALS = 6;
/** A REAL of this size has no digits left for a fraction. */
const HUGE = 1e15;

/** The same for all of a figure's values, so that they line up: enough for three digits of the middle one. */
export function decimalsFor(values: SqlValue[]): number {
  const sizes = values.filter(isNumber).map((value) => Math.abs(Number(value)));
  if (sizes.every((size) => Number.isInteger(size) || size >= HUGE)) return 0;
  const present = sizes.filter((size) => size > 0).sort((a, b) => a - b);
  let decimals = USUAL_DECIMALS;
  const isExact = (size: number): boolean => Math.abs(Number(size.toFixed(decimals)) - size) < size * 1e-12;
  const middle = present[present.length >> 1]!;
  while (decimals < MOST_DECIMALS && middle * 10 ** decimals < 100 && !present.every(isExact)) decimals++;
  return decimals;
}

/** For reading: 1,234.50. Undefined for a number that these decimals would show as zero, or that is huge. */
export function figureText(
  value: number | bigint,
  decimals: number,
  unit: Unit | undefined,
  isBare = false,
): string | undefined {
  if (typeof value === "number" && !(Math.abs(value) < HUGE)) return undefined;
  if (unit?.roundsItself) return unit.show(Number(value));
  const fixed =
    typeof value === "number" ? value.toFixed(decimals) : `${value}${(0).toFixed(decimals).slice(1)}`;
  if (Number(fixed) === 0 && Number(value) !== 0) return undefined;
  if (unit && Math.abs(Number(value)) < HUGE) return unit.show(Number(fixed));
  return isBare ? fixed : groupDigits(fixed);
}
