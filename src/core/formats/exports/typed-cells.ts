import { isoParts, isTimeText, MS_PER_DAY, timeOf } from "../../../common/iso-dates";
import type { CellFormat } from "../../config/units";
import { timeText, UTC, type TimeFormat } from "../../times/time-formats";
import { looksNumeric } from "../value-text";
import type { ExportValue } from "./row-writer";

// A workbook has no dates, shares or durations, but only numbers that a format shows as those.

export interface FormattedNumber {
  value: number;
  format: string;
}

const DAYS_TO_1970 = 25_569;
/** Spreadsheets disagree on the days before this one, and Excel has none before 1900. */
const FIRST_DAY = "1900-03";
const ZONE = /^ ?(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)?$/;

const offsetOf = (zone: string): number => {
  const [, sign = "+", hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  return Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000;
};

/** A time as ISO text, however its column holds it. */
export function isoTextOf(value: ExportValue, format?: TimeFormat): string | undefined {
  if (value === null) return undefined;
  if (format?.seconds && (typeof value !== "string" || looksNumeric(value))) {
    const text = timeText(format, typeof value === "string" ? Number(value) : value);
    return format.key === "yyyymmdd" ? text?.slice(0, 10) : text;
  }
  if (typeof value !== "string") return undefined;
  const [, first, second, year] =
    (/^(mdy|dmy)$/.test(format?.key ?? "") && /^(\d\d?)\/(\d\d?)\/(\d{4})$/.exec(value)) || [];
  if (year) {
    const [month, day] = (format!.key === "mdy" ? [first!, second!] : [second!, first!]).map((part) =>
      part.padStart(2, "0"),
    );
    return `${year}-${month}-${day}`;
  }
  const { zone = "", fraction = "" } = isoParts(value) ?? {};
  if (format?.key !== UTC || !zone || !ZONE.test(zone) || !isTimeText(value)) return value;
  return `${new Date(timeOf(value) - offsetOf(zone)).toISOString().slice(0, 19)}${fraction}Z`;
}

/** On the clock that the text shows, with as many parts as it has. Its zone stays in view as part of the format. */
export function dateCell(text: string): FormattedNumber | undefined {
  const { day, hour, second, fraction, zone = "" } = isoParts(text) ?? {};
  if (!isTimeText(text) || text < FIRST_DAY || !ZONE.test(zone)) return undefined;
  const parts = ["yyyy-mm", day && "-dd", hour && " hh:mm", second && ":ss", Number(fraction) > 0 && ".000"];
  return {
    value: (timeOf(text) + Number(fraction ?? 0) * 1000 + DAYS_TO_1970 * MS_PER_DAY) / MS_PER_DAY,
    format: parts.filter(Boolean).join("") + (offsetOf(zone) === 0 ? "" : `" ${zone.trim()}"`),
  };
}

export function quantityCell(number: number, { code, per = 1 }: CellFormat): FormattedNumber {
  // Dividing alone would make 1.1% a little more than 0.011.
  const value = per === 100 ? Number((number / per).toPrecision(15)) : number / per;
  // Excel shows a negative time as a row of hashes.
  return number < 0 && code.startsWith("[")
    ? { value: number, format: `0.00" ${code.startsWith("[h") ? "h" : "min"}"` }
    : { value, format: code };
}
