import { everyStart } from "../../common/period-steps";
import { PERIODS, type Period, type Stretch } from "../../common/periods";
import type { SqlValue } from "../../sqlite/values";
import { isSequential } from "./figures";
import { figuresIn, type Plan } from "./plan";

// A running total and a change go from each period to the next, so a period with no rows needs a row of its own.

/** The period of the last group, if any figure goes in its order. */
export function periodInSequence(plan: Plan): Period | undefined {
  return figuresIn(plan).some(isSequential) ? plan.keys.at(-1)?.column.field?.period : undefined;
}

/** The keys of the periods that lie between two. Undefined if they are more than `most`. */
export function keysBetween(
  name: Period,
  from: SqlValue,
  to: SqlValue,
  most: number,
): SqlValue[] | undefined {
  const period = PERIODS[name];
  if (period.cycle)
    return Array.from({ length: Number(to) - Number(from) - 1 }, (_, i) => BigInt(Number(from) + i + 1));
  const starts = everyStart(period, period.startOf(String(from)), period.startOf(String(to)), most + 1);
  return starts?.slice(1, -1).map((start) => period.keyAt(start));
}

/** The key of the next period, in SQL. */
export function keyAfterSql(name: Period, key: string): string {
  const period = PERIODS[name];
  return period.cycle ? `${key} + 1` : period.sql(timeAfterSql(name, period, key));
}

function timeAfterSql(name: Period, { length }: Stretch, key: string): string {
  if ("ms" in length && name !== "week") return `datetime(${key}, '+${length.ms / 1000} seconds')`;
  if (name === "month") return `date(${key} || '-01', '+1 month')`;
  // 4 January is always in an ISO year's first week.
  const [day, step] =
    "ms" in length
      ? ["04", `(7 * substr(${key}, 7)) || ' days'`]
      : ["01", name === "quarter" ? `(3 * substr(${key}, 7)) || ' months'` : `'+${length.months} months'`];
  return `date(substr(${key}, 1, 4) || '-01-${day}', ${step})`;
}
