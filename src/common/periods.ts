import { ENGLISH_MONTHS, MS_PER_DAY, timeOf, twoDigits } from "./iso-dates";

interface Described {
  /** What follows "by". */
  words: string;
  /** For the reference page. */
  example: string;
  /** Its value, given SQL for a time. */
  sql(time: string): string;
}

/** A stretch of the calendar. Its key is text that sorts as its times do. Times are in milliseconds from 1970. */
export interface Stretch extends Described {
  cycle?: undefined;
  length: { months: number } | { ms: number };
  keyAt(time: number): string;
  startOf(key: string): number;
}

/** A place in a cycle, such as a week's days. Its key is a number. */
export interface Place extends Described {
  cycle: {
    first: number;
    names: string[];
    /** A stretch that lies within one place. */ within: "day" | "hour";
  };
}

const WEEK = 7 * MS_PER_DAY;
const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

const isoAt = (time: number): string => new Date(time).toISOString().replace("T", " ");
/** 1970 began on a Thursday. */
const mondayOf = (time: number): number => Math.floor((time + 3 * MS_PER_DAY) / WEEK) * WEEK - 3 * MS_PER_DAY;
/** An ISO year's first week is the one that has 4 January. */
const firstWeekOf = (year: string): number => mondayOf(timeOf(`${year}-01-04`));

/** One whose key is the start of an ISO time. */
const prefix = (words: string, example: string, format: string, length: Stretch["length"]): Stretch => ({
  words,
  example,
  length,
  sql: (time) => `strftime('${format}', ${time})`,
  keyAt: (time) =>
    words === "hour" ? `${isoAt(time).slice(0, 13)}:00` : isoAt(time).slice(0, example.length),
  startOf: timeOf,
});

const place = (words: string, format: string, cycle: Place["cycle"]): Place => ({
  words,
  cycle,
  example: `${cycle.first} to ${cycle.first + cycle.names.length - 1}`,
  sql: (time) => `strftime('${format}', ${time}) + 0`,
});

const DEFINITIONS = {
  year: prefix("year", "2024", "%Y", { months: 12 }),
  month: prefix("month", "2024-03", "%Y-%m", { months: 1 }),
  day: prefix("day", "2024-03-09", "%Y-%m-%d", { ms: MS_PER_DAY }),
  hour: prefix("hour", "2024-03-09 14:00", "%Y-%m-%d %H:00", { ms: 3_600_000 }),
  minute: prefix("minute", "2024-03-09 14:30", "%Y-%m-%d %H:%M", { ms: 60_000 }),
  second: prefix("second", "2024-03-09 14:30:05", "%Y-%m-%d %H:%M:%S", { ms: 1000 }),
  week: {
    words: "week",
    example: "2024-W05",
    length: { ms: WEEK },
    sql: (time) => `strftime('%G-W%V', ${time})`,
    keyAt(time) {
      const year = isoAt(mondayOf(time) + 3 * MS_PER_DAY).slice(0, 4);
      return `${year}-W${twoDigits(1 + (mondayOf(time) - firstWeekOf(year)) / WEEK)}`;
    },
    startOf: (key) => firstWeekOf(key.slice(0, 4)) + (Number(key.slice(6)) - 1) * WEEK,
  },
  quarter: {
    words: "quarter",
    example: "2024-Q1",
    length: { months: 3 },
    sql: (time) => `strftime('%Y-Q', ${time}) || ((strftime('%m', ${time}) + 2) / 3)`,
    keyAt: (time) => `${isoAt(time).slice(0, 4)}-Q${1 + Math.floor(new Date(time).getUTCMonth() / 3)}`,
    startOf: (key) => timeOf(`${key.slice(0, 4)}-${twoDigits(3 * Number(key.slice(6)) - 2)}`),
  },
  decade: {
    words: "decade",
    example: "2020s",
    length: { months: 120 },
    sql: (time) => `substr(strftime('%Y', ${time}), 1, 3) || '0s'`,
    keyAt: (time) => `${isoAt(time).slice(0, 3)}0s`,
    startOf: timeOf,
  },
  weekday: place("weekday", "%u", { first: 1, names: WEEKDAYS, within: "day" }),
  monthofyear: place("month of the year", "%m", { first: 1, names: ENGLISH_MONTHS, within: "day" }),
  hourofday: place("hour of the day", "%H", {
    first: 0,
    names: Array.from({ length: 24 }, (_, hour) => `${twoDigits(hour)}:00`),
    within: "hour",
  }),
} satisfies Record<string, Stretch | Place>;

export type Period = keyof typeof DEFINITIONS;

/** This one table drives the SQL, the column store, the controls, the reference page and the property test. */
export const PERIODS: Record<Period, Stretch | Place> = DEFINITIONS;

export const isPeriod = (word: string): word is Period => Object.hasOwn(PERIODS, word);

/** The name of a place in a cycle, such as Monday for 1. */
export function periodLabel(period: Period, key: unknown): string | undefined {
  const { cycle } = PERIODS[period];
  return key === null ? undefined : cycle?.names[Number(key) - cycle.first];
}
