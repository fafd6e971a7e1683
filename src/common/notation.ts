import type { NumberStyle } from "./number-style";
import { durationText, isDuration } from "./typed/durations";

/** How the page writes some numbers: `£1,200` has `£` before it, and a share is scaled by 100 with `%` after it. */
export interface Notation extends NumberStyle {
  before: string;
  after: string;
  scale: number;
  /** How many places the page rounds them to, if it does. */
  decimals?: number;
}

export const PLAIN: Notation = { before: "", after: "", scale: 1 };
export const PERCENT: Notation = { before: "", after: "%", scale: 100, decimals: 0 };

/**
 * Read from how some numbers were written, so that an axis follows the page whatever the unit or the figure.
 * @param isRounded Whether their decimals are the page's choice, and not the numbers' own.
 */
export function notationOf(
  examples: [value: number, written: string][],
  isRounded: boolean,
): Notation | undefined {
  const texts = examples.map(([, written]) => written.replace("+", ""));
  // With two parts, hours and minutes are written just as minutes and seconds are.
  if (texts.length > 0 && texts.every(isDuration))
    return {
      ...PLAIN,
      duration: texts.some((text) => /:.*:/.test(text))
        ? "h:mm"
        : `m:ss${/\.\d+/.exec(texts[0]!)?.[0].replace(/\d/g, "0") ?? ""}`,
    };
  const read = examples.flatMap(([value, written]) => {
    const [, before = "", whole, fraction = "", after = ""] =
      /^[-+−]?(\D*?)-?(\d[\d,\u202f]*)(?:\.(\d+))?([^\d:][^:]*)?$/.exec(written) ?? [];
    const shown = Number(`${whole?.replace(/\D/g, "")}.${fraction}0`);
    if (!shown || !value) return [];
    const scale = Number(`1e${Math.round(Math.log10(shown / Math.abs(value)))}`);
    return { size: Math.abs(value), before, after, scale, decimals: fraction.length };
  });
  // A unit's prefix goes by the size of the number, and the largest suits an axis.
  const [largest] = read.sort((a, b) => b.size - a.size);
  if (!largest) return undefined;
  const { before, after, scale } = largest;
  const places = read.filter((one) => one.after === after).map(({ decimals }) => decimals);
  const isScaled = places.length < read.length || scale < 1;
  return { before, after, scale, decimals: isRounded && !isScaled ? Math.max(...places) : undefined };
}

const formats = new Map<string, Intl.NumberFormat>();

function write(
  value: number,
  { before, after, scale, duration, isBare }: Notation,
  asked: Intl.NumberFormatOptions,
): string {
  if (duration) return durationText(value, duration).replace("-", "−");
  const size = Math.abs(value * scale);
  const options: Intl.NumberFormatOptions = isBare
    ? { useGrouping: false, maximumSignificantDigits: Number.isInteger(size) ? 21 : 6 }
    : asked;
  const key = JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat("en", options));
  const isExtreme = Number.isFinite(size) && (size >= 1e18 || (size > 0 && size < 1e-6));
  const digits = isExtreme ? Number(size.toPrecision(6)).toExponential() : formats.get(key)!.format(size);
  return `${value < 0 ? "−" : ""}${before}${digits}${after}`;
}

/** Every digit, short of the noise that adding fractions leaves. */
export const exactly = (value: number, notation = PLAIN): string =>
  write(value, notation, { maximumSignificantDigits: Number.isInteger(value) ? 21 : 13 });

/** For a round number, as on an axis: `2.5M`. */
export const briefly = (value: number, notation = PLAIN, compactFrom = 1e6): string =>
  write(value, notation, {
    notation: Math.abs(value * notation.scale) >= compactFrom ? "compact" : "standard",
    maximumSignificantDigits: 8,
  });

/** For a label on a mark. Small numbers have the page's decimals, and large ones lose theirs. */
export function rounded(value: number, notation = PLAIN, compactFrom = 1e6): string {
  const size = Math.abs(value * notation.scale);
  if (size >= compactFrom)
    return write(value, notation, { notation: "compact", maximumSignificantDigits: 3 });
  const places = size >= 1000 ? 0 : notation.decimals;
  if (places === undefined || (size > 0 && size < 0.5 * 10 ** -places))
    return write(value, notation, { maximumSignificantDigits: places === undefined ? 3 : 1 });
  const decimals = Math.min(places, 6);
  return write(value, notation, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}
