import { parseDate } from "../../common/typed/dates";
import { parseNumber, type TypedNumber } from "../../common/typed/numbers";
import { Duration, Percentage, textOf, type Value } from "../table/column";
import { readPlainNumeral } from "../table/numerals";
import { DateSurvey, isIso } from "./date-survey";
import { DurationSurvey } from "./duration-survey";
import { isMarker, mayMeanZero } from "./markers";
import { NumberSurvey } from "./number-survey";

/**
 * A stray is a cell that does not fit its column's type. Up to this many different ones count as few, however
 * often each comes.
 */
export const FEW = 3;
const MOST_MARKERS_KEPT = 20;
/** After this many cells of ordinary text, and more of them than of anything else, the rest are not looked at. */
const ENOUGH_TEXT = 1000;
/** An exponent with no sign and no decimals, as in 12E345, is more often a code than a number. */
const EXPONENT_CODE = /^\d+e\d+$/i;
/** A2, 1.2.3, 555-0100, (020) 7946, PC 17000, the list 1,2,3 or JSON. Not <5, 85+ or "about 5". */
const CODE =
  /^(?:(?=.*\d)[\p{L}\d][\p{L}\d._/:#-]*|[\d ()+./-]*\d[ ()./-]*|\p{Lu}[\p{Lu}\d./]{0,9} \d{3,}|\d+(?:[,;|] ?\d+)+|[[{].*)$/su;
const MOST_WORDS_KEPT = 10_000;

export function isCodeLike(text: string): boolean {
  return CODE.test(text);
}

export function numberIn(trimmed: string): TypedNumber | undefined {
  return EXPONENT_CODE.test(trimmed) ? undefined : parseNumber(trimmed);
}

/** Sorts a column's cells into numbers, dates, markers and the rest, and keeps what a verdict needs. */
export class Survey {
  readonly numbers = new NumberSurvey();
  readonly dates = new DateSurvey();
  readonly durations = new DurationSurvey();
  readonly markers = { count: 0, nones: 0, seen: new Set<string>() };
  /** Neither numbers, dates nor markers. `examples` holds one more than a few. */
  readonly others = { count: 0, examples: [] as string[], code: "", repeatedWord: "", hasDigits: false };
  hasBlanks = false;
  /** Numbers that their format stores as such, and those of them that a workbook shows as percentages. */
  stored = 0;
  percentages = 0;
  isPlainlyText = false;
  private isPointProven = false;
  private hasSpelled = false;
  private readonly words = new Set<string>();

  /**
   * @param isThorough Whether every cell must be parsed, as when the reading is already chosen.
   * @param mayBeCodes Whether every decimal must be, since its last zero may matter.
   */
  constructor(
    private readonly isThorough: boolean,
    private readonly mayBeCodes: boolean,
  ) {}

  /** The cells that hold a value. */
  get count(): number {
    return this.numbers.count + this.dates.count + this.others.count;
  }

  get isEmpty(): boolean {
    return this.count + this.markers.count === 0;
  }

  /** Whether every cell is empty or ISO 8601, with no space around it. */
  get isAllIso(): boolean {
    return !this.hasSpelled && this.numbers.count + this.others.count === 0;
  }

  add(cell: Value): void {
    if (typeof cell !== "string") return this.addStored(cell);
    if (this.isPlainlyText) return;
    if (cell === "") return void (this.hasBlanks = true);
    const plain = readPlainNumeral(cell, this.isPointProven);
    if (!Number.isNaN(plain)) this.numbers.addPlain(plain, cell);
    else if (isIso(cell)) this.dates.iso++;
    else if (this.durations.count === 0 && this.others.examples.includes(cell)) this.addAgain(cell);
    else this.addSpelled(cell.trim());
  }

  private addAgain(text: string): void {
    this.others.count++;
    if (!this.others.repeatedWord && this.words.has(text.toLowerCase())) this.others.repeatedWord = text;
  }

  private addSpelled(text: string): void {
    this.hasSpelled = true;
    if (text === "") return void (this.hasBlanks = true);
    if (isMarker(text)) {
      this.markers.count++;
      if (mayMeanZero(text)) this.markers.nones++;
      if (this.markers.seen.size < MOST_MARKERS_KEPT) this.markers.seen.add(text);
      return;
    }
    const plain = readPlainNumeral(text, false);
    if (!Number.isNaN(plain)) return this.numbers.addPlain(plain, text);
    if (isIso(text)) return void this.dates.iso++;
    const number = numberIn(text);
    if (number) {
      this.numbers.add(text, number);
      // From here on, a plain decimal tells nothing new.
      this.isPointProven ||=
        !this.isThorough && !this.mayBeCodes && number.separators === "." && !number.comma;
      return;
    }
    this.durations.add(text);
    const date = parseDate(text);
    if (!date || !this.dates.add(text, date)) this.addOther(text, isCodeLike(text));
  }

  private addStored(cell: Exclude<Value, string>): void {
    if (cell === null || cell === undefined || Number.isNaN(cell)) return;
    if (typeof cell === "boolean" || cell instanceof Uint8Array) return this.addOther(textOf(cell), true);
    if (cell instanceof Duration) {
      this.durations.storedPattern ??= cell.pattern;
      return this.addSpelled(cell.text);
    }
    this.stored++;
    if (cell instanceof Percentage) this.percentages++;
    this.numbers.addStored(textOf(cell));
  }

  private addOther(text: string, isCode: boolean): void {
    const { others } = this;
    others.count++;
    if (isCode) others.code ||= text;
    if (/\d/.test(text)) others.hasDigits = true;
    else if (!others.repeatedWord) this.addWord(text);
    if (others.examples.length <= FEW && !others.examples.includes(text)) others.examples.push(text);
    this.isPlainlyText =
      !this.isThorough &&
      others.examples.length > FEW &&
      others.count > Math.max(ENOUGH_TEXT, this.numbers.count + this.dates.count + 2 * this.durations.count);
  }

  private addWord(text: string): void {
    const word = text.toLowerCase();
    if (this.words.has(word)) this.others.repeatedWord = text;
    else if (this.words.size < MOST_WORDS_KEPT) this.words.add(word);
  }
}
