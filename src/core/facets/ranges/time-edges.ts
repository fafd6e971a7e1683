export type TimeUnit = "year" | "month" | "day" | "hour" | "minute" | "second";

/** How a column writes its times. Its filters compare text, so an edge must be written the same way. */
export interface TimeStyle {
  /** What stands between the date and the time of day. */
  separator: string;
  /** The shortest period that its text tells apart. */
  finest: TimeUnit;
}

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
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

/** The start of what ISO text names, on its own clock, in milliseconds from 1970. NaN for other text. */
export function timeOf(text: string): number {
  const parts = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[ T](\d\d)(?::(\d\d)(?::(\d\d))?)?)?)?)?/.exec(text);
  if (!parts) return NaN;
  const [, year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = parts;
  const midnight = new Date(0).setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  return midnight + Number(hour) * HOUR + Number(minute) * MINUTE + Number(second) * SECOND;
}

/** Whether text starts with a month, a day or a time that the calendar has. */
export function isTimeText(text: string): boolean {
  const [, month, day] =
    /^\d{4}-(0[1-9]|1[0-2])(?:$|-(0[1-9]|[12]\d|3[01])(?:$|[ T](?:[01]\d|2[0-3]):[0-5]\d(?!:[6-9])))/.exec(
      text,
    ) ?? [];
  return month !== undefined && (!day || day <= "28" || new Date(timeOf(text)).getUTCDate() === Number(day));
}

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
