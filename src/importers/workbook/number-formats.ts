import { MS_PER_DAY } from "../../common/iso-dates";
import { durationText } from "../../common/typed/durations";
import { Duration, Percentage, type Value } from "../table/column";

/** How a cell's number is shown, where that is part of its meaning. A number is a width to pad with zeros. */
export type Display = "date" | "datetime" | "time" | "percent" | { duration: string } | number | undefined;

const LAST_DAY = 2_958_465;
/** Excel counts a 29 February 1900, which never was. */
const PHANTOM_LEAP_DAY = 60;
/** A time of day with fewer days than this before it is a sum of hours, and no date in the early 1900s. */
const LONGEST_IN_DAYS = 1000;

export function displayOf(formatId: number, code: string | undefined): Display {
  if (code === undefined) return builtInDisplay(formatId);
  if (/^00+$/.test(code)) return code.length;
  const duration = durationPattern(code);
  if (duration) return { duration };
  const symbols = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general|am\/pm/gi, "");
  if (symbols.includes("%")) return "percent";
  const hasTime = /[hs]/i.test(symbols);
  if (/[yd]/i.test(symbols)) return hasTime ? "datetime" : "date";
  if (hasTime) return "time";
  return /m/i.test(symbols) ? "date" : undefined;
}

/** For a format that lets hours or minutes run on, as `[h]:mm` does, or that has no hours, as `mm:ss`. */
function durationPattern(code: string): string | undefined {
  const [, elapsed] = /\[(h+|m+|s+)\]/i.exec(code) ?? /^(mm?):ss/i.exec(code) ?? [];
  if (!elapsed) return undefined;
  const first = elapsed.toLowerCase().slice(0, 2).replace(/s+/, "m");
  const seconds = `:ss${/s\]?(\.0{1,3})/i.exec(code)?.[1] ?? ""}`;
  if (first.startsWith("m")) return first + seconds;
  return `${first}:mm${/:s/i.test(code) ? seconds : ""}`;
}

/** The formats that a workbook uses by number alone: ECMA-376, part 1, 18.8.30. */
function builtInDisplay(id: number): Display {
  const within = (first: number, last: number): boolean => id >= first && id <= last;
  if (within(9, 10)) return "percent";
  if (id === 22) return "datetime";
  if (within(45, 47)) return { duration: ["mm:ss", "h:mm:ss", "mm:ss.0"][id - 45]! };
  if (within(18, 21) || within(32, 33)) return "time";
  return within(14, 17) || within(27, 36) || within(50, 58) ? "date" : undefined;
}

export function numberCell(value: number, display: Display, countsFrom1904: boolean): Value {
  const isWhole = Number.isSafeInteger(value);
  if (display === "percent") return new Percentage(isWhole ? BigInt(value) : value);
  if (typeof display === "object") return durationCell(value, display.duration);
  if (display === "time" && value >= 1 && value < LONGEST_IN_DAYS) return durationCell(value, "h:mm");
  if (display === undefined || value < 0 || (typeof display === "string" && value > LAST_DAY)) {
    return isWhole ? BigInt(value) : value;
  }
  if (typeof display === "number") return isWhole ? String(value).padStart(display, "0") : value;

  const ms = Math.round(value * MS_PER_DAY);
  const epoch = countsFrom1904
    ? Date.UTC(1904, 0, 1)
    : Date.UTC(1899, 11, value < PHANTOM_LEAP_DAY ? 31 : 30);
  const [date, time] = new Date(epoch + ms)
    .toISOString()
    .replace(/(\.000)?Z/, "")
    .split("T") as [string, string];
  if (display === "time" && value < 1) return time;
  return display === "date" && ms % MS_PER_DAY === 0 ? date : `${date}T${time}`;
}

function durationCell(days: number, pattern: string): Duration {
  return new Duration(durationText(days * 24, "hh:mm:ss.000").replace(/\.000$/, ""), pattern);
}
