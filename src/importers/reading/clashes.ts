import { KIND, kindOfNumeral } from "../table/numerals";

/** Once a column is plainly of amounts, only so many of its decimals are compared, which keeps imports quick. */
const AMOUNTS_COMPARED = 1000;
const MOST_KEPT = 100_000;

type Pair = [string, string];

/** Finds decimals that differ as they are typed, and would be one number. */
export class Clashes {
  /** Such as 1.1 and 1.10. */
  byZeros: Pair | undefined;
  /** Two that differ only in digits that a number does not keep. */
  byDigits: Pair | undefined;
  /** A pair such as 3.9 and 3.10, which are in one order as versions and in the other as numbers. */
  byCounting: Pair | undefined;
  /** Whether some value, such as 2.05 or -1.5, can only be an amount, and not a section or a version. */
  hasAmounts = false;
  /** Whether one has more digits than a number keeps. */
  hasRounded = false;
  private compared = 0;
  private readonly numerals = new Map<number, string>();

  add(value: number, numeral: string): void {
    if (this.hasAmounts && this.compared > AMOUNTS_COMPARED && !this.hasRounded) return;
    if (Number.isInteger(value)) return;
    this.compared++;
    const earlier = this.numerals.get(value);
    if (earlier === numeral) return;
    this.hasAmounts ||= /^-|\.0|e/i.test(numeral);
    if (earlier !== undefined) return this.compare(earlier, numeral);
    if (this.numerals.size < MOST_KEPT) this.numerals.set(value, numeral);
    const [, whole, last] = /^(\d+)\.(9|10)$/.exec(numeral) ?? [];
    const neighbour = `${whole}.${last === "9" ? 10 : 9}`;
    if (whole && this.numerals.get(Number(neighbour)) === neighbour) this.byCounting ??= [neighbour, numeral];
  }

  private compare(...pair: Pair): void {
    const [first, second] = pair.map((numeral) => numeral.replace(/0+$/, ""));
    if (first === second) this.byZeros ??= pair;
    // Otherwise they are one double, printed to different lengths.
    else if (pair.some((numeral) => kindOfNumeral(numeral) === KIND.TEXT)) this.byDigits ??= pair;
  }
}
