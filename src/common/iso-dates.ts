const ISO =
  /^(?<year>\d{4})-(?<month>0[1-9]|1[0-2])(?:-(?<day>0[1-9]|[12]\d|3[01])(?:(?<mark>[ T])(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d)(?<fraction>\.\d+)?)?(?<zone>.*))?)?$/s;
/** It captures nothing, since an import tests every cell of a column with it. */
const SQLITE_TIME =
  /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-](?:0\d|1[0-4]):[0-5]\d)?)?$/;

/** The same for SQL's GLOB, as far as a month. */
export const ISO_GLOB = "[0-9][0-9][0-9][0-9]-[0-9][0-9]*";

export const MS_PER_DAY = 86_400_000;

// prettier-ignore
export const ENGLISH_MONTHS = [
  "January", "February", "March", "April", "May", "June",
  "July", "August", "September", "October", "November", "December",
];

export const twoDigits = (number: number): string => (number < 10 ? `0${number}` : String(number));

/** As written. `mark` stands before the time of day, and `zone` is whatever follows it. */
export type IsoParts = Record<"year" | "month", string> &
  Partial<Record<"day" | "mark" | "hour" | "minute" | "second" | "fraction" | "zone", string>>;

/** The parts of a month, a day or a time, from `2024-03` on. The calendar may have no such day. */
export function isoParts(text: string): IsoParts | undefined {
  return ISO.exec(text)?.groups as IsoParts | undefined;
}

/** Whether it has a day, and no zone but one that SQLite's date functions read. */
export function isSqliteTime(text: string): boolean {
  return SQLITE_TIME.test(text);
}

/** Whether text is a month, a day or a time that the calendar has. */
export function isTimeText(text: string): boolean {
  const { month, day = "01", hour = "00", minute = "00", second = "00" } = isoParts(text) ?? {};
  if (!month || hour > "23" || minute > "59" || second > "59") return false;
  return day <= "28" || new Date(timeOf(text)).getUTCDate() === Number(day);
}

/** The start of what ISO text names, from a year on, on its own clock, in milliseconds from 1970. NaN for other text. */
export function timeOf(text: string): number {
  const parts = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[ T](\d\d)(?::(\d\d)(?::(\d\d))?)?)?)?)?/.exec(text);
  if (!parts) return NaN;
  const [, year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = parts;
  const midnight = new Date(0).setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  return midnight + ((Number(hour) * 60 + Number(minute)) * 60 + Number(second)) * 1000;
}
