import type { ParquetParsers } from "hyparquet";
import { MS_PER_DAY } from "../../common/iso-dates";

export const FRACTION_DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 } as const;

/** ISO text with every digit of the fraction. An instant that no Date can hold stays a number. */
export function formatTimestamp(ticks: bigint, fractionDigits: number): string {
  const perSecond = 10n ** BigInt(fractionDigits);
  const fraction = ((ticks % perSecond) + perSecond) % perSecond;
  const date = new Date(Number((ticks - fraction) / perSecond) * 1000);
  if (Number.isNaN(date.getTime())) return String(ticks);
  const decimals = String(fraction)
    .padStart(fractionDigits, "0")
    .replace(/(?:000)+$/, "");
  return date.toISOString().slice(0, -".000Z".length) + (decimals && `.${decimals}`);
}

export function formatTime(ticks: bigint, fractionDigits: number): string {
  return formatTimestamp(ticks, fractionDigits).replace("1970-01-01T", "");
}

/** hyparquet's own parsers make Dates, which drop everything below a millisecond. */
export const TEMPORAL_PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (ticks) => formatTimestamp(ticks, FRACTION_DIGITS.MILLIS),
  timestampFromMicroseconds: (ticks) => formatTimestamp(ticks, FRACTION_DIGITS.MICROS),
  timestampFromNanoseconds: (ticks) => formatTimestamp(ticks, FRACTION_DIGITS.NANOS),
  dateFromDays: (days) => formatTimestamp(BigInt(days * MS_PER_DAY), FRACTION_DIGITS.MILLIS).split("T")[0],
};
