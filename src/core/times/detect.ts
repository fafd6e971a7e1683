import { isoParts } from "../../common/iso-dates";
import type { SqlValue } from "../../sqlite/values";
import { isNumber, looksNumeric } from "../formats/value-text";
import { findTimeFormat, type TimeFormat } from "./time-formats";

const YEAR = 31_557_600;

/** The years in which a column's middle value must fall. Where two formats fit, the earlier here wins. */
const LIKELY_YEARS: [key: string, from: number, to: number][] = [
  ["julian", 1500, 2200],
  ["yyyymmdd", 1500, 2200],
  ["chrome", 1980, 2100],
  ["filetime", 1980, 2100],
  ["unix_ns", 2000, 2100],
  ["apple_ns", 2005, 2035],
  ["unix", 1973, 2100],
  ["unix_ms", 1973, 2100],
  ["unix_us", 1973, 2100],
];

/** Core Data, which most of Apple's apps use, names every column in capitals after a Z. */
const APPLE_NAME = /^Z[A-Z0-9_]+$|[aA]pple|[cC]ocoa/;
const UNIX_NAME = /unix|epoch|birth|born|dob|release|founded/i;

/** How some of a column's values hold times. Undefined if they do not, or if SQLite reads them as they are. */
export function detectTimeFormat(name: string, values: SqlValue[], now = Date.now()): TimeFormat | undefined {
  const texts = values.filter((value) => typeof value === "string");
  const numbers = [...values.filter(isNumber), ...texts.filter(looksNumeric)]
    .map(Number)
    .filter((number) => number !== 0 && number !== -1);
  return findTimeFormat(textFormat(texts) ?? numberFormat(name, numbers, now));
}

function textFormat(texts: string[]): string | undefined {
  if (texts.some((text) => /^( ?[+-]\d\d(\d\d)?| [A-Z]{3,4})+$/.test(isoParts(text)?.zone ?? "")))
    return "zoned";
  const slashed = texts
    .map((text) => /^(\d\d?)\/(\d\d?)\/\d{4}$/.exec(text))
    .filter((parts) => parts !== null);
  const [isDayFirst, isMonthFirst] = [1, 2].map((part) => slashed.some((parts) => Number(parts[part]) > 12));
  // With no day past the 12th, only the visitor can tell.
  return isDayFirst === isMonthFirst ? undefined : isDayFirst ? "dmy" : "mdy";
}

function numberFormat(name: string, numbers: number[], now: number): string | undefined {
  // Times before 1970 are negative, and tell their unit by their size all the same.
  const middle = numbers.map(Math.abs).sort((a, b) => a - b)[numbers.length >> 1];
  if (middle === undefined) return undefined;
  const yearOf = (key: string, value: number): number =>
    1970 + (findTimeFormat(key)!.seconds!(value) ?? NaN) / YEAR;
  const fits = (key: string, from: number, to: number, value = middle): boolean =>
    yearOf(key, value) >= from && yearOf(key, value) < to;

  if (/ticks/i.test(name) && fits("dotnet", 1900, 2100)) return "dotnet";
  // Apple's last few years are Unix's 1980s and 1990s. The programs that leave databases are younger than that.
  const nextYear = 1971 + now / 1000 / YEAR;
  const isRecent = numbers.every((number) => fits("apple", 2008, nextYear, number));
  if (APPLE_NAME.test(name) ? fits("apple", 2002, nextYear + 4) : isRecent && !UNIX_NAME.test(name))
    return "apple";
  return LIKELY_YEARS.find(([key, from, to]) => fits(key, from, to))?.[0];
}
