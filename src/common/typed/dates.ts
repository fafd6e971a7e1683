import { twoDigits } from "../iso-dates";
import { monthOf } from "./months";
import { tidy } from "./tidy";

export const ORDERS = ["dmy", "mdy", "ymd"] as const;
export type Order = (typeof ORDERS)[number];

/** Years of two digits fall in the century from this one, as they do in Excel. */
export const USUAL_FIRST_YEAR = 1930;

/** A date, a time or both, as a person typed it. */
export interface TypedDate {
  /** The date alone, as typed. Empty for a time of day. */
  text: string;
  /** Its runs of digits, in order. */
  fields: string[];
  /** Where it is given by name. */
  month?: number;
  /** As ISO 8601, with any offset, or empty. */
  time: string;
}

const LONGEST = 64;
const TIME =
  /(?:^|,? +(?:at +|- +)?|(?<=\d)T)(\d\d?)(?::(\d\d)(?::(\d\d)([.,]\d+)?)?|(?:\.(\d\d))?(?= ?[ap]\.?m))(?: ?([ap])\.?m\.?)?(?: ?(Z|UTC?|GMT|[ECMP][SD]T|CES?T)?([+-]\d\d(?::?\d\d)?)?)(?: (\d{4}))?$/i;
/** The zones of RFC 822, and Central Europe's. */
// prettier-ignore
const ZONES: Record<string, string> = {
  EST: "-05:00", EDT: "-04:00", CST: "-06:00", CDT: "-05:00", MST: "-07:00", MDT: "-06:00",
  PST: "-08:00", PDT: "-07:00", CET: "+01:00", CEST: "+02:00",
};
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? +/i;
const NUMERIC = /^(\d{4}|\d\d?)([/-]|\. ?)(\d\d?)\2(\d{4}|\d\d?)\.?$/;
const EAST_ASIAN = /^(\d{4})([年년]) ?(\d\d?)[月월] ?(\d\d?)[日일]$/;
const NAMED =
  /^(?:(\d{1,4})(?:st|nd|rd|th|er)?[ ./-]*(?:of |de )?)?(\p{L}{3,})[ ,./-]*(?:de )?(?:(\d{1,4})(?:st|nd|rd|th)?(?:[ ,/-]+'?(\d{4}|\d\d))?)?$/u;
/** As Excel writes a month: Sep-63. */
const SHORT_MONTH = /^\p{L}+\.?[ /-]\d\d$/u;

export function parseDate(cell: string): TypedDate | undefined {
  if (cell.length > LONGEST) return undefined;
  const whole = tidy(cell).replace(WEEKDAY, "");
  const clock = /[:m]/i.test(whole) ? TIME.exec(whole) : null;
  const time = clock ? isoTime(clock) : "";
  if (time === undefined) return undefined;
  // C's ctime puts the year after the time.
  const text = clock ? whole.slice(0, clock.index) + (clock[9] ? ` ${clock[9]}` : "") : whole;
  if (!text) return time ? { text, fields: [], time } : undefined;

  const numeric = NUMERIC.exec(text) ?? EAST_ASIAN.exec(text);
  if (numeric) return { text, fields: [numeric[1]!, numeric[3]!, numeric[4]!], time };
  const [, first, word = "", second, third] = NAMED.exec(text) ?? [];
  const month = monthOf(word);
  const fields = [first, second, third].filter((field) => field !== undefined);
  const isMonth = /^[12]\d{3}$/.test(fields[0] ?? "") || SHORT_MONTH.test(text);
  const isWhole = fields.length === 2 || (fields.length === 1 && isMonth && !time);
  return month && isWhole ? { text, fields, month, time } : undefined;
}

function isoTime(parts: RegExpExecArray): string | undefined {
  const [, hours, minutes = parts[5] ?? "00", seconds = "00", fraction = "", , half, zone, offset] = parts;
  let hour = Number(hours);
  if (hour > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  if (half) hour = (hour % 12) + (/p/i.test(half) ? 12 : 0);
  const named = zone ? (ZONES[zone.toUpperCase()] ?? "Z") : "";
  const shift = offset ? `${offset.slice(0, 3)}:${offset.length > 3 ? offset.slice(-2) : "00"}` : named;
  return `${twoDigits(hour)}:${minutes}:${seconds}${fraction.replace(",", ".")}${shift}`;
}

/** Which of `d`, `m` and `y` each field is. A month's name or a year in front leaves little to the order. */
export function rolesOf({ fields, month }: TypedDate, order: Order): string {
  const startsWithYear = fields[0]?.length === 4;
  if (!month) return startsWithYear ? "ymd" : order;
  if (fields.length === 1) return "y";
  return startsWithYear || (order === "ymd" && fields[1]!.length <= 2) ? "yd" : "dy";
}

/** Whether it is such as Sep-12, in which the number may as well be a day. */
export function isShortMonth({ fields }: TypedDate): boolean {
  return fields.length === 1 && fields[0]!.length === 2;
}

/** Its year, where that has only two digits. */
export function shortYearOf(date: TypedDate, order: Order): number | undefined {
  const year = date.fields[rolesOf(date, order).indexOf("y")];
  return year?.length === 2 ? Number(year) : undefined;
}

/** Undefined where there is no such day. */
export function toIso(date: TypedDate, order: Order, firstYear = USUAL_FIRST_YEAR): string | undefined {
  const { fields, time } = date;
  if (fields.length === 0) return time;
  const roles = rolesOf(date, order);
  const [typedYear, typedDay] = [fields[roles.indexOf("y")]!, fields[roles.indexOf("d")]];
  if ((typedYear.length !== 2 && typedYear.length !== 4) || (typedDay?.length ?? 0) > 2) return undefined;
  const year = typedYear.length === 4 ? Number(typedYear) : inCentury(Number(typedYear), firstYear);
  const month = date.month ?? Number(fields[roles.indexOf("m")]);
  const day = Number(typedDay ?? 1);
  if (year < 1000 || month < 1 || month > 12 || day < 1 || day > daysIn(year, month)) return undefined;
  const yearAndMonth = `${year}-${twoDigits(month)}`;
  return typedDay ? `${yearAndMonth}-${twoDigits(day)}${time && ` ${time}`}` : yearAndMonth;
}

export function inCentury(shortYear: number, firstYear: number): number {
  return firstYear + ((shortYear - (firstYear % 100) + 100) % 100);
}

function daysIn(year: number, month: number): number {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}
