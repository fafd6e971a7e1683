import { parseDate } from "../../common/typed/dates";
import { parseNumber, type TypedNumber } from "../../common/typed/numbers";
import { Percentage, textOf, type Value } from "../table/column";
import { readPlainNumeral } from "../table/numerals";
import { DateSurvey, isIso } from "./date-survey";
import { isMarker } from "./markers";
import { NumberSurvey } from "./number-survey";

/** This many different strays are few, however often they come. */
export const FEW = 3;
const MOST_MARKERS_KEPT = 20;
/** After this many cells of ordinary text, and more of them than of anything else, the rest are not looked at. */
const ENOUGH_TEXT = 1000;
/** An exponent with no sign and no decimals, as in 12E345, is more often a code than a number. */
const EXPONENT_CODE = /^\d+e\d+$/i;
/** A2, 1.2.3, 555-0100, (020) 7946 or JSON. Not <5, 85+ or "about 5". */
const CODE = /^(?:(?=.*\d)[\p{L}\d][\p{L}\d._/:#-]*|[\d ()+./-]*\d[ ()./-]*|[[{].*)$/su;

export function numberIn(trimmed: string): TypedNumber | undefined {
  return EXPONENT_CODE.test(trimmed) ? undefined : parseNumber(trimmed);
}

/** Sorts a column's cells into numbers, dates, markers and the rest, and keeps what a verdict needs. */
export class Survey {
  readonly numbers = new NumberSurvey();
  readonly dates = new DateSurvey();
  readonly markers = { count: 0, seen: new Set<string>() };
  /** Neither numbers, dates nor markers. `examples` holds one more than a few. */
  readonly others = { count: 0, examples: [] as string[], code: "", hasDigits: false };
  hasBlanks = false;
  /** Numbers that their format stores as such, and those of them that a workbook shows as percentages. */
  stored = 0;
  percentages = 0;
  isPlainlyText = false;
  private isPointProven = false;
  private hasSpelled = false;

  /** @param isThorough Whether every cell must be parsed, as when the reading is already chosen. */
  constructor(private readonly isThorough: boolean) {}

  get isEmpty(): boolean {
    return this.numbers.count + this.dates.count + this.markers.count + this.others.count === 0;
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
    else if (this.others.examples.includes(cell)) this.others.count++;
    else this.addSpelled(cell.trim());
  }

  private addSpelled(text: string): void {
    this.hasSpelled = true;
    if (text === "") return void (this.hasBlanks = true);
    if (isMarker(text)) {
      this.markers.count++;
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
      this.isPointProven ||= !this.isThorough && number.separators === "." && !number.comma;
      return;
    }
    const date = parseDate(text);
    if (!date || !this.dates.add(text, date)) this.addOther(text, CODE.test(text));
  }

  private addStored(cell: Exclude<Value, string>): void {
    if (cell === null || cell === undefined || Number.isNaN(cell)) return;
    if (typeof cell === "boolean" || cell instanceof Uint8Array) return this.addOther(textOf(cell), true);
    this.stored++;
    if (cell instanceof Percentage) this.percentages++;
    this.numbers.addStored(textOf(cell));
  }

  private addOther(text: string, isCode: boolean): void {
    const { others } = this;
    others.count++;
    if (isCode) others.code ||= text;
    others.hasDigits ||= /\d/.test(text);
    if (others.examples.length <= FEW && !others.examples.includes(text)) others.examples.push(text);
    this.isPlainlyText =
      !this.isThorough &&
      others.examples.length > FEW &&
      others.count > Math.max(ENOUGH_TEXT, this.numbers.count + this.dates.count);
  }
}
