import { MS_PER_DAY } from "../../../common/iso-dates";

export type TimeUnit = "year" | "month" | "day" | "hour" | "minute" | "second";

/** How a column writes its times. Its filters compare text, so an edge must be written the same way. */
export interface TimeStyle {
  /** What stands between the date and the time of day. */
  separator: string;
  /** The shortest period that its text tells apart. */
  finest: TimeUnit;
}

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, MS_PER_DAY];
const YEAR = 365.25 * DAY;
const MOST_YEARS = 125;

/** A span of more than `beyond` is cut into steps of so many of a unit. */
const STEPS: [beyond: number, unit: TimeUnit, step: number][] = [
  ...[100, 50, 10, 5].map((step, i): [number, TimeUnit, number] => [
    [50, 10, 5, 1][i]! * MOST_YEARS * YEAR,
    "year",
    step,
  ]),
  [3 * YEAR, "year", 1],
  [92 * DAY, "month", 1],
  [3 * DAY, "day", 1],
  [3 * HOUR, "hour", 1],
  [HOUR, "minute", 5],
  [3 * MINUTE, "minute", 1],
  [MINUTE, "second", 5],
  [-1, "second", 1],
];
const LENGTHS: Partial<Record<TimeUnit, number>> = { day: DAY, hour: HOUR, minute: MINUTE, second: SECOND };

/** The shortest text that sorts before every value from that time on, and after every earlier one. */
export function timeEdgeText(time: number, { separator, finest }: TimeStyle): string {
  const iso = new Date(time).toISOString();
  // The year 10000 would sort first.
  if (iso.startsWith("+")) return "9999-12-32";
  const text = iso
    .slice(0, 19)
    .replace(/(T00:00)?:00$/, "")
    .replace("T", separator);
  return finest === "month" ? text.replace(/-01$/, "") : text;
}

/** Calendar periods, from at most `least` to beyond `most`. */
export function timeEdges(
  least: number,
  most: number,
  finest: TimeUnit,
): { unit: TimeUnit; times: number[] } {
  const isOneMoment = least === most && finest !== "month";
  const [, unit, step] = STEPS.find(
    ([beyond, one, size]) => most - least > beyond || (size === 1 && one === (isOneMoment ? "day" : finest)),
  )!;
  const length = LENGTHS[unit];
  const months = step * (unit === "year" ? 12 : 1);
  const start = new Date(least);
  const timeAt = (index: number): number =>
    length ? index * step * length : new Date(0).setUTCFullYear(0, index * months, 1);
  let index = Math.floor(
    length ? least / (step * length) : (start.getUTCFullYear() * 12 + start.getUTCMonth()) / months,
  );
  const times = [timeAt(index)];
  while (times.at(-1)! <= most) times.push(timeAt(++index));
  return { unit, times };
}
