import { isoParts, isSqliteTime } from "../../common/iso-dates";

const DIGIT_0 = 48;
const LONGEST = "2024-01-31T13:05:00.123456+00:00".length;
const DAYS_IN_MONTH = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
/** Counted from here, years leave room in a double for microseconds. */
const BASE_YEAR = 2000;

/** By byte. Any other than a digit makes its number negative. */
const DIGITS = new Int32Array(256).map((_, byte) =>
  byte >= DIGIT_0 && byte < DIGIT_0 + 10 ? byte - DIGIT_0 : -100_000,
);

const pairAt = (bytes: Uint8Array, at: number): number => DIGITS[bytes[at]!]! * 10 + DIGITS[bytes[at + 1]!]!;

/**
 * One way of writing an ISO 8601 time, such as `2024-01-31 13:05`. A real time that is written this way packs
 * into a number, which sorts as both the text and the time do, in a third of the text's memory.
 */
export class TimeLayout {
  private readonly template: Uint8Array;
  /** The places whose bytes never change. */
  private readonly fixed: Uint8Array;
  /** How many of the hour, minute and second are written. */
  private readonly clockParts: number;
  private readonly fractionDigits: number;

  private constructor(readonly example: string) {
    const { hour, second, fraction = ".", zone = "" } = isoParts(example)!;
    const zoneAt = example.length - zone.length;
    this.template = Uint8Array.from(example, (character) => character.charCodeAt(0));
    this.fixed = this.template.map((_, at) => at).filter((at) => at >= zoneAt || !/\d/.test(example[at]!));
    this.clockParts = second ? 3 : hour ? 2 : 0;
    this.fractionDigits = fraction.length - 1;
  }

  static of(example: string): TimeLayout | undefined {
    return isSqliteTime(example) && (isoParts(example)!.fraction ?? "").length <= ".123456".length
      ? new TimeLayout(example)
      : undefined;
  }

  static ofBytes(bytes: Uint8Array, start: number, end: number): TimeLayout | undefined {
    const mayBe =
      end - start >= 10 && end - start <= LONGEST && bytes[start + 4] === 45 && bytes[start + 7] === 45;
    return mayBe ? TimeLayout.of(String.fromCharCode(...bytes.subarray(start, end))) : undefined;
  }

  /** NaN for text of another layout, and for a time that no calendar has. */
  pack(bytes: Uint8Array, start: number, end: number): number {
    const { template, fixed, clockParts } = this;
    if (end - start !== template.length) return NaN;
    for (let i = 0; i < fixed.length; i++) if (bytes[start + fixed[i]!] !== template[fixed[i]!]) return NaN;
    const year = pairAt(bytes, start) * 100 + pairAt(bytes, start + 2);
    const month = pairAt(bytes, start + 5) - 1;
    const day = pairAt(bytes, start + 8) - 1;
    if ((year | month | day) < 0 || month >= 12 || day >= DAYS_IN_MONTH[month]!) return NaN;
    if (month === 1 && day === 28 && (year % 4 !== 0 || (year % 100 === 0 && year % 400 !== 0))) return NaN;
    let packed = ((year - BASE_YEAR) * 12 + month) * 31 + day;
    if (clockParts === 0) return packed;
    const hour = pairAt(bytes, start + 11);
    const minute = pairAt(bytes, start + 14);
    const second = clockParts === 3 ? pairAt(bytes, start + 17) : 0;
    if ((hour | minute | second) < 0 || hour >= 24 || minute >= 60 || second >= 60) return NaN;
    packed = packed * 1440 + hour * 60 + minute;
    if (clockParts === 3) packed = packed * 60 + second;
    for (let i = 0; i < this.fractionDigits; i++) {
      const digit = DIGITS[bytes[start + 20 + i]!]!;
      if (digit < 0) return NaN;
      packed = packed * 10 + digit;
    }
    return Math.abs(packed) < 2 ** 52 ? packed : NaN;
  }

  unpack(packed: number): Uint8Array {
    const bytes = this.template.slice();
    let rest = packed;
    const take = (radix: number): number => {
      const digit = ((rest % radix) + radix) % radix;
      rest = (rest - digit) / radix;
      return digit;
    };
    const write = (value: number, at: number, digits: number): void => {
      for (let i = digits - 1; i >= 0; i--, value = Math.floor(value / 10))
        bytes[at + i] = DIGIT_0 + (value % 10);
    };
    write(take(10 ** this.fractionDigits), 20, this.fractionDigits);
    for (let part = this.clockParts - 1; part >= 0; part--)
      write(take(part === 0 ? 24 : 60), 11 + 3 * part, 2);
    write(take(31) + 1, 8, 2);
    write(take(12) + 1, 5, 2);
    write(rest + BASE_YEAR, 0, 4);
    return bytes;
  }
}
