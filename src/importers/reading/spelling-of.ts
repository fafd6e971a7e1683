import type { Spelling } from "../../common/typed/spelling";
import type { Value } from "../table/column";
import type { ReadColumn } from "./read-column";
import { isDurationUnit, isMark, isOrder } from "./verdict";

/** What pages and filters must know of how a column was typed. Undefined if it is stored as it was typed. */
export function spellingOf(column: ReadColumn<Value>, strays: string | undefined): Spelling | undefined {
  const { reading } = column.verdict;
  const { markers } = column;
  const { numbers, dates, hasBlanks } = column.survey;
  if (!reading || reading === "text") return undefined;
  const spelling: Spelling = { strays };
  if (isMark(reading) && (numbers.spelled || reading === "comma")) {
    const { group, fewestDecimals, mostDecimals, longInteger } = numbers.under[reading];
    const [unit, other] = numbers.units.values();
    // A page shows a unit with a double, which would round a long integer.
    const { prefix, suffix } = (!other && !longInteger && unit) || {};
    const decimals: Spelling["decimals"] = [Math.min(fewestDecimals, mostDecimals), mostDecimals];
    Object.assign(spelling, {
      prefix: prefix || undefined,
      suffix: suffix || undefined,
      mark: reading,
      group,
      decimals,
    });
  } else if (isOrder(reading) && (dates.typed > 0 || dates.times.count > 0)) {
    const pattern = dates.patternFor(reading);
    Object.assign(spelling, { order: reading, pattern, firstYear: column.century?.firstYear });
  } else if (isDurationUnit(reading)) {
    spelling.duration = column.survey.durations.patternFor(reading);
  }
  const isPlain = markers.count === 0 && Object.values(spelling).every((value) => value === undefined);
  const nulls = [...markers.seen, ...(hasBlanks && !(isPlain && isMark(reading)) ? [""] : [])];
  if (nulls.length > 0) return { ...spelling, markers: nulls };
  return isPlain ? undefined : spelling;
}
