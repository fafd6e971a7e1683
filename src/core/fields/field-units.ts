import { parseDuration, unitOfPattern } from "../../common/typed/durations";
import { parseNumber } from "../../common/typed/numbers";
import type { Unit } from "../config/units";

/** More than these are what adding fractions leaves, as in 0.1 + 0.2. */
const MOST_DIGITS = 12;

/** A column's unit, for a field. A filter on the field then takes a value as the page writes it. */
export function forField(unit: Unit | undefined): Unit | undefined {
  return unit && { ...unit, read: unit.read ?? ((text) => readShown(text, unit)) };
}

/** The same for a value that was worked out. */
export function forFormula(unit: Unit | undefined): Unit | undefined {
  if (!unit || unit.roundsItself) return forField(unit);
  // A large amount keeps its whole part and its pence.
  const tidied = (value: number): number =>
    Number(Math.abs(value) < 1e9 ? value.toPrecision(MOST_DIGITS) : value.toFixed(3));
  return forField({ ...unit, show: (value) => unit.show(tidied(value)) });
}

export const isSameUnit = (a: Unit, b: Unit | undefined): boolean =>
  a.symbol === b?.symbol && a.power === b.power;

function readShown(text: string, { duration, symbol }: Unit): string {
  if (duration)
    return text
      .split(",")
      .map((item) => parseDuration(item.trim(), unitOfPattern(duration)) ?? item)
      .join();
  const { point = text, prefix = "", suffix = "" } = parseNumber(text) ?? {};
  return (prefix || suffix).trim() === symbol ? point : text;
}
