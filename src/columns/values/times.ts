const DIGIT_0 = 48;
const ISO_TIME = /^\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d{1,6})?)?(Z|[+-](0\d|1[0-4]):[0-5]\d)?)?$/;
const LONGEST = "2024-01-31T13:05:00.123456+00:00".length;
const DAYS_IN_MONTH = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
/** Counted from here, years leave room in a double for microseconds. */
const BASE_YEAR = 2000;

const pairAt = (bytes: Uint8Array, at: number): number => {
  const tens = bytes[at]! - DIGIT_0;
  const units = bytes[at + 1]! - DIGIT_0;
  return tens >>> 0 > 9 || units >>> 0 > 9 ? NaN : tens * 10 + units;
};

/**
 * One way of writing an ISO 8601 time, such as `2024-01-31 13:05`. A real time that is written this way packs
 * into a number, which sorts as both the text and the time do, in a third of the text's memory.
 */
export class TimeLayout {
  private readonly template: Uint8Array;
  /** Where every time of this layout has the template's own byte. */
  private readonly fixed: Uint8Array;
  /** How many of the hour, minute and second are written. */
  private readonly clockParts: number;
  private readonly fractionDigits: number;

  private constructor(readonly example: string) {
    const [, clock, seconds, fraction = ".", zone = ""] = ISO_TIME.exec(example)!;
    const zoneAt = example.length - zone.length;
    this.template = Uint8Array.from(example, (character) => character.charCodeAt(0));
    this.fixed = Uint8Array.from(this.template.keys()).filter(
      (at) => at >= zoneAt || /\D/.test(example[at]!),
    );
    this.clockParts = seconds ? 3 : clock ? 2 : 0;
    this.fractionDigits = fraction.length - 1;
  }

  static of(example: string): TimeLayout | undefined {
    return ISO_TIME.test(example) ? new TimeLayout(example) : undefined;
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
    if (!(month >= 0 && month < 12 && day >= 0 && day < DAYS_IN_MONTH[month]!)) return NaN;
    if (month === 1 && day === 28 && (year % 4 !== 0 || (year % 100 === 0 && year % 400 !== 0))) return NaN;
    let packed = ((year - BASE_YEAR) * 12 + month) * 31 + day;
    for (let part = 0; part < clockParts; part++) {
      const radix = part === 0 ? 24 : 60;
      const value = pairAt(bytes, start + 11 + 3 * part);
      if (!(value < radix)) return NaN;
      packed = packed * radix + value;
    }
    for (let i = 0; i < this.fractionDigits; i++) {
      const digit = bytes[start + 20 + i]! - DIGIT_0;
      if (digit >>> 0 > 9) return NaN;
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
