import { ISO_GLOB, isTimeText, timeOf } from "../../common/iso-dates";

/** A way of holding a time that SQLite's date functions do not read unaided. */
export interface TimeFormat {
  /** In the address: `_time=COLUMN:key`. */
  key: string;
  words: string;
  /** The column as `YYYY-MM-DD HH:MM:SS`, or NULL where it holds no time. */
  sql(column: string): string;
  /** For a format of numbers: the same time, in whole seconds since 1970. */
  seconds?(value: number | bigint): number | undefined;
}

/** In place of a format's key, for a column that only looks like times. */
export const NOT_A_TIME = "none";

const DAY = 86_400;
/** Each era's start, in seconds from 1970. */
const [UNIX, APPLE, WINDOWS, DOT_NET] = [0, 978_307_200, -11_644_473_600, -62_135_596_800];
const [JULIAN, EXCEL] = [-210_866_760_000, -2_209_161_600];

/** In place of a format's key, for times that have a zone. */
export const UTC = "utc";

/** SQLite's date functions would carry 31 February into March. */
const ifRealDay = (text: string, time: string): string =>
  `iif(substr(${text}, 9, 2) < '29' or date(substr(${text}, 1, 10)) = substr(${text}, 1, 10), ${time}, null)`;

/** Where the time of day ends, but for any fraction of a second. */
const clockEnd = (text: string): string => `iif(substr(${text}, 17, 1) = ':', 19, 16)`;

/** ISO text as SQLite's date functions take it, on the clock that it shows: without its zone. NULL for anything else. */
export function clockSql(text: string): string {
  return `iif(${text} glob '${ISO_GLOB}', iif(length(${text}) = 7, ${text} || '-01', ${ifRealDay(text, `substr(${text}, 1, ${clockEnd(text)})`)}), null)`;
}

/** SQLite reads a zone only as `Z` or `-07:00`. */
function utcSql(text: string): string {
  const zone = `replace(rtrim(ltrim(substr(${text}, 1 + ${clockEnd(text)}), '.0123456789 '), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ '), ':', '')`;
  const offset = `iif(${zone} = '', '', substr(${zone}, 1, 3) || ':' || substr(${zone} || '00', 4, 2))`;
  return `datetime(${clockSql(text)} || ${offset})`;
}

/** The comparison holds only for a number, or text that is one. Text that is a date already stays one. */
const ifNumber = (column: string, time: string): string =>
  `iif(${column} = cast(${column} as numeric), ${time}, datetime(${column}))`;

const fromSeconds = (seconds: string, start: number): string =>
  `datetime(${seconds}${start ? ` ${start < 0 ? "-" : "+"} ${Math.abs(start)}` : ""}, 'unixepoch')`;

function ticks(key: string, words: string, perSecond: number, start: number): TimeFormat {
  // Counts that pass 53 bits are divided as integers. The others may be negative, and must round down.
  const isLarge = start < 0 || perSecond > 1e6;
  // Nothing happened in 1601 or the year 1: programs that count from then write 0 for "never".
  const hasNever = start < 0;
  return {
    key,
    words,
    sql(column) {
      const count = hasNever ? `nullif(${column} + 0, 0)` : column;
      return ifNumber(column, fromSeconds(`floor(${count} / ${perSecond}${isLarge ? "" : ".0"})`, start));
    },
    seconds(value) {
      if (hasNever && Number(value) === 0) return undefined;
      const isExact = isLarge && typeof value === "bigint";
      return start + (isExact ? Number(value / BigInt(perSecond)) : Math.floor(Number(value) / perSecond));
    },
  };
}

const days = (key: string, words: string, start: number): TimeFormat => ({
  key,
  words,
  // A fraction of a day is never exact, so it goes to the nearest millisecond first, as in SQLite.
  sql: (column) => ifNumber(column, fromSeconds(`floor(${column} * ${DAY} + 0.0005)`, start)),
  seconds: (value) => start + Math.floor(Number(value) * DAY + 0.0005),
});

function fromParts(year: string, month: string, day: string): string {
  const text = `printf('%04d-%02d-%02d', ${year}, ${month}, ${day})`;
  return ifRealDay(text, `datetime(${text})`);
}

function slashed(key: string, words: string, isDayFirst: boolean): TimeFormat {
  const afterSlash = (text: string): string => `substr(${text}, instr(${text}, '/') + 1)`;
  return {
    key,
    words,
    sql(column) {
      // printf() reads the number at the start of a text.
      const [second, year] = [afterSlash(column), `substr(${column}, -4)`];
      const time = isDayFirst ? fromParts(year, second, column) : fromParts(year, column, second);
      return `iif(${column} glob '*/*/[0-9][0-9][0-9][0-9]', ${time}, datetime(${column}))`;
    },
  };
}

export const TIME_FORMATS: readonly TimeFormat[] = [
  ticks("unix", "Unix seconds", 1, UNIX),
  ticks("unix_ms", "Unix milliseconds", 1e3, UNIX),
  ticks("unix_us", "Unix microseconds", 1e6, UNIX),
  ticks("unix_ns", "Unix nanoseconds", 1e9, UNIX),
  ticks("apple", "Apple seconds, from 2001", 1, APPLE),
  ticks("apple_ns", "Apple nanoseconds, from 2001", 1e9, APPLE),
  ticks("chrome", "Chrome microseconds, from 1601", 1e6, WINDOWS),
  ticks("filetime", "Windows file time, from 1601", 1e7, WINDOWS),
  ticks("dotnet", ".NET ticks, from the year 1", 1e7, DOT_NET),
  days("julian", "Julian days", JULIAN),
  days("excel", "Spreadsheet days, from 1900", EXCEL),
  {
    key: "yyyymmdd",
    words: "Digits, as in 20240309",
    sql: (column) =>
      ifNumber(column, fromParts(`${column} / 10000`, `${column} / 100 % 100`, `${column} % 100`)),
    seconds(value) {
      const day = String(value).replace(/^(\d{4})(\d\d)(\d\d)$|.*/, "$1-$2-$3");
      return isTimeText(day) ? timeOf(day) / 1000 : NaN;
    },
  },
  {
    key: "zoned",
    words: "Text with a zone, as in 22:13:20 -0700",
    // The time on the writer's clock, so that an evening stays in its own day.
    sql: (column) => `datetime(${clockSql(column)})`,
  },
  { key: UTC, words: "UTC", sql: utcSql },
  slashed("mdy", "Month/day/year", false),
  slashed("dmy", "Day/month/year", true),
];

export function findTimeFormat(key: string | undefined): TimeFormat | undefined {
  return TIME_FORMATS.find((format) => format.key === key);
}

/** As `format.sql` gives it. Undefined outside the years 0 to 9999. */
export function timeText(format: TimeFormat, value: number | bigint): string | undefined {
  const iso = new Date((format.seconds?.(value) ?? NaN) * 1000).toJSON() as string | null;
  return iso?.length === 24 ? iso.slice(0, 19).replace("T", " ") : undefined;
}
