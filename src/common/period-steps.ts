import { MS_PER_DAY, timeOf } from "./iso-dates";
import { PERIODS, type Period, type Stretch } from "./periods";

const MONTH = (365.25 * MS_PER_DAY) / 12;

export const lengthOf = ({ length }: Stretch): number => ("ms" in length ? length.ms : length.months * MONTH);

/** The periods that are stretches of the calendar, shortest first. */
export const STRETCHES = (Object.keys(PERIODS) as Period[])
  .flatMap((name) => {
    const period = PERIODS[name];
    return period.cycle ? [] : [{ name, ...period }];
  })
  .sort((a, b) => lengthOf(a) - lengthOf(b));

export const periodStart = (period: Stretch, time: number): number => period.startOf(period.keyAt(time));

/** The start of the period after the one that starts at this time. */
export const nextStart = (period: Stretch, start: number): number =>
  periodStart(period, start + lengthOf(period) * 1.5);

/** The start of every period from the one that holds `first` to the one that holds `last`. Undefined past `most`. */
export function everyStart(period: Stretch, first: number, last: number, most: number): number[] | undefined {
  if ((last - first) / lengthOf(period) > most) return undefined;
  const starts = [];
  // After the year 9999 there is no start, which ends this too.
  for (let start = periodStart(period, first); start <= last; start = nextStart(period, start))
    starts.push(start);
  return starts;
}

/**
 * The shortest period of which no more than `most` cover the days from the first to the last.
 * @param hasClock Whether the times go finer than a day.
 */
export function periodForSpan(firstDay: string, lastDay: string, most: number, hasClock = false): Period {
  const span = timeOf(lastDay) - timeOf(firstDay) + MS_PER_DAY;
  // Few readers know which dates a week's number stands for.
  const fitting = STRETCHES.find(
    (period) =>
      period.name !== "week" &&
      (hasClock || lengthOf(period) >= MS_PER_DAY) &&
      span / lengthOf(period) <= most,
  );
  return (fitting ?? STRETCHES.at(-1)!).name;
}
