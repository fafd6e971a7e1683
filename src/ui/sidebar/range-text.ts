import { ENGLISH_MONTHS, isTimeText, timeOf } from "../../common/iso-dates";
import { styled, type NumberStyle } from "../../common/number-style";
import { isDuration, parseDuration, unitOfPattern } from "../../common/typed/durations";
import { isCurrency, parseNumber } from "../../common/typed/numbers";
import type { Unit } from "../../core/facets/ranges/axis";
import type { Bounds } from "../../core/facets/ranges/bounds";
import type { Bin } from "../../core/facets/ranges/range-facet";
import { timeEdgeText, type TimeStyle } from "../../core/facets/ranges/time-edges";

const SCALES = ["", "k", "M", "B", "T"];

export const isTimeUnit = (unit: Unit): boolean => unit !== "number" && unit !== "whole";

/** Without the zeros that end a fraction. */
export function numberText(numeral: string, style?: NumberStyle): string {
  return styled(numeral.replace("9e999", "∞").replace(/(\.\d*[1-9])0+$|\.0+$/, "$1"), style);
}

/** As 2.5M, where that loses nothing. */
export function shortNumberText(numeral: string, style?: NumberStyle): string {
  if (style?.isBare ?? style?.duration) return numberText(numeral, style);
  const number = Number(numeral);
  const scale = Math.floor(Math.log10(Math.abs(number)) / 3);
  const isRound = Math.abs(number) >= 10_000 && Number(number.toPrecision(3)) === number;
  return isRound && SCALES[scale] ? `${number / 1000 ** scale}${SCALES[scale]}` : numberText(numeral);
}

function timeName(time: number, unit: Unit): string {
  const iso = new Date(time).toISOString();
  const month = `${ENGLISH_MONTHS[Number(iso.slice(5, 7)) - 1]!.slice(0, 3)} ${iso.slice(0, 4)}`;
  if (unit === "year" || unit === "month") return unit === "year" ? iso.slice(0, 4) : month;
  const day = `${Number(iso.slice(8, 10))} ${month}`;
  return unit === "day" ? day : `${day} ${iso.slice(11, unit === "second" ? 19 : 16)}`;
}

/** What the rows from one edge up to another are called. */
export function spanText(from: string, to: string, unit: Unit, style?: NumberStyle): string {
  if (unit === "number") return `${numberText(from, style)} to under ${numberText(to, style)}`;
  if (unit === "whole" && !/^-?\d+ -?\d+$/.test(`${from} ${to}`)) return spanText(from, to, "number", style);
  const ends =
    unit === "whole"
      ? [from, String(BigInt(to) - 1n)].map((end) => numberText(end, style))
      : [timeOf(from), Math.min(timeOf(to), timeOf("9999-12-32")) - 1].map((time) => timeName(time, unit));
  const [first, last] = ends as [string, string];
  const day = /^(.* )\d\d:/.exec(first)?.[1];
  return first === last
    ? first
    : `${first} to ${day && last.startsWith(day) ? last.slice(day.length) : last}`;
}

/** What stands under the two ends of a histogram. */
export function axisTexts(bins: Bin[], unit: Unit, style?: NumberStyle): [string, string] {
  const [{ from }, last] = [bins[0]!, bins.at(-1)!];
  if (isTimeUnit(unit))
    return [timeName(timeOf(from), unit), spanText(last.from, last.to, unit).replace(/.* to /, "")];
  const isEach = unit === "whole" && Number(last.to) - Number(last.from) === 1;
  return [shortNumberText(from, style), shortNumberText(isEach ? last.from : last.to, style)];
}

export type Cover = "all" | "part" | "none";

/** How much of each bin a range takes in. */
export function coverOf(bins: Bin[], unit: Unit, { lower, upper }: Bounds): Cover[] {
  const place = isTimeUnit(unit) ? timeOf : Number;
  let [low, high] = [lower ? place(lower.text) : -Infinity, upper ? place(upper.text) : Infinity];
  let [isLowOut, isHighIn] = [lower?.operator === "gt", upper?.operator === "lte"];
  if (unit === "whole") {
    [low, high] = [
      isLowOut ? Math.floor(low) + 1 : Math.ceil(low),
      isHighIn ? Math.floor(high) + 1 : Math.ceil(high),
    ];
    isLowOut = isHighIn = false;
  }
  return bins.map((bin) => {
    const [from, to] = [place(bin.from), place(bin.to)];
    if ((isLowOut ? from > low : from >= low) && to <= high) return "all";
    return to <= low || (isHighIn ? from > high : from >= high) ? "none" : "part";
  });
}

/** What was typed for one end of a range, as a filter takes it. Undefined if it cannot be read. */
export function typedBound(
  typed: string,
  style: TimeStyle | undefined,
  duration?: string,
): string | undefined {
  if (duration && isDuration(typed)) return String(parseDuration(typed, unitOfPattern(duration)));
  if (style) {
    const text = typed
      .replace(/^\d{4}$/, "$&-01")
      .replace(/[-/ T](\d)(?!\d)/g, (part, digit: string) => `${part[0]}0${digit}`)
      .replaceAll("/", "-");
    return /^[\d-]+([ T][\d:]+)?$/.test(text) && isTimeText(text)
      ? timeEdgeText(timeOf(text), style)
      : undefined;
  }
  const [, amount = typed, letter = ""] = /^(.*\d) ?([kKMBT])$/.exec(typed) ?? [];
  const number = parseNumber(amount);
  // A unit such as MHz would change the amount.
  const isPlain = [number?.prefix, number?.suffix].every(
    (unit) => !unit || unit.trim() === "%" || isCurrency(unit),
  );
  const numeral = isPlain ? (number?.point ?? number?.comma) : undefined;
  const power = 3 * SCALES.indexOf(letter === "K" ? "k" : letter);
  if (numeral === undefined || !power) return numeral;
  return /e/i.test(numeral) ? undefined : String(Number(`${numeral}e${power}`));
}
