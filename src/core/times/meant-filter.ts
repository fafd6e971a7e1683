import { isoParts, isTimeText, timeOf } from "../../common/iso-dates";
import { PERIODS, type Stretch } from "../../common/periods";
import { parseDate, toIso, type Order } from "../../common/typed/dates";
import type { Pair } from "../addresses/href";
import { timeEdgeText, type TimeStyle } from "../facets/ranges/time-edges";
import { filterKey } from "../table/filter-pairs";

/** What decides whether comparing a column's text compares its times. */
export interface Clock extends TimeStyle {
  hasTimeOfDay: boolean;
  /** Whether SQLite's `date()` would put some of its values on another day than they show. */
  misleadsDate: boolean;
  /** Whether it has text that is no time, which a comparison of text would let in. */
  hasNonTimes?: boolean;
  /** How its file wrote dates, if it was imported. */
  order?: Order;
  firstYear?: number;
}

const BY_LENGTH = ["year", "month", "day", "minute", "second"] as const;

function endOf({ length }: Stretch, start: number): number {
  const date = new Date(start);
  return "ms" in length ? start + length.ms : date.setUTCMonth(date.getUTCMonth() + length.months);
}

/**
 * The argument that gives a filter on a time its plain meaning: "at most 31 March" has all of that day. An address's
 * own comparisons are of text, as Datasette's are.
 */
export function meantFilter(column: string, operator: string, typed: string, clock: Clock): Pair {
  const asTyped: Pair = [filterKey(column, operator), typed];
  const spelled = clock.order && !/^\d{4}(-|$)/.test(typed.trim()) && parseDate(typed);
  const text = (spelled && toIso(spelled, clock.order!, clock.firstYear)) || typed.trim();
  const { mark, fraction, zone } = isoParts(text) ?? {};
  const period = BY_LENGTH.find((one) => PERIODS[one].example.length === text.length);
  if (!period || fraction || zone || !(isTimeText(text) || /^\d{4}$/.test(text))) return asTyped;
  const isAsHeld = !clock.hasTimeOfDay && period === clock.finest;
  const [stretch, start] = [PERIODS[period] as Stretch, timeOf(text)];

  if (/^(exact|not|date)$/.test(operator)) {
    const isRight =
      operator === "date"
        ? period === "day" && !clock.misleadsDate && !clock.hasNonTimes
        : isAsHeld ||
          (period === "second" && mark === clock.separator && clock.finest === period && !clock.misleadsDate);
    return isRight
      ? asTyped
      : [filterKey(`${column}:${period}`, operator === "not" ? operator : "exact"), stretch.keyAt(start)];
  }
  if (!/^[gl]te?$/.test(operator) || (isAsHeld && !clock.hasNonTimes)) return asTyped;
  const side = operator.startsWith("g") ? "gte" : "lt";
  const edge = side === operator ? start : endOf(stretch, start);
  if (clock.hasNonTimes && !mark)
    return [filterKey(`${column}:day`, side), (PERIODS.day as Stretch).keyAt(edge)];
  // With both a space and a T in it, the column's text does not sort within a day.
  return mark && (clock.hasNonTimes || (clock.hasTimeOfDay && clock.finest !== "second"))
    ? [filterKey(`${column}:second`, side), (PERIODS.second as Stretch).keyAt(edge)]
    : [filterKey(column, side), timeEdgeText(edge, clock)];
}
