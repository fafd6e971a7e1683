import type { Order } from "../../common/typed/dates";
import type { SqlValue } from "../../sqlite/values";
import { checkLimit } from "../limits";
import { textOf, type Column, type LearningColumn, type Value } from "../table/column";
import { KIND, type ColumnType } from "../table/numerals";
import type { WrittenColumn } from "../table/write-table";
import { asTyped, dateConverter, fromSerial, numberConverter, type Convert } from "./convert";
import type { Hints } from "./headings";
import { judgeDates, likeliestOrder } from "./judge-dates";
import { judgeNumbers, likeliestMark } from "./judge-numbers";
import { isMarker } from "./markers";
import { FEW, Survey } from "./survey";
import { isMark, isOrder, type Evidence, type Reading, type Verdict } from "./verdict";

/** With `number` and `date`, the column still decides its mark or its order. */
export type Answer = Reading | "number" | "date";
export type TableEvidence = Omit<Evidence, "survey" | "hints">;
export type DescribedColumn = WrittenColumn & { column: ReadColumn<Value> };

/** A column that is read as its cells were meant, or as the visitor says. */
export class ReadColumn<T extends Value> implements LearningColumn<T> {
  readonly survey: Survey;
  verdict: Verdict = {};
  type: ColumnType = "TEXT";
  method = "";
  strayCount = 0;
  /** Filled as the rows are written. */
  readonly strayExamples = new Set<string>();
  /** A number that came as text in a format that has numbers. */
  quoted: string | undefined;
  private read: Convert | undefined;
  /** A chosen way to read dates takes cells that the survey counts as numbers, so it is tried on each. */
  private readonly trial: Convert | undefined;
  private trialFailures = 0;

  /**
   * @param literal Takes the cells as their format has them. With none, that is as text.
   * @param isInterpreted False where only `literal` is wanted, so that nothing need be surveyed.
   */
  constructor(
    private readonly literal: Column<T> | undefined,
    private readonly isInterpreted: boolean,
    readonly hints: Hints,
    readonly answer: Answer | undefined,
  ) {
    this.survey = new Survey((answer !== undefined && answer !== "text") || hints.isVersion);
    if (answer === "serial") this.trial = fromSerial;
    if (isOrder(answer)) this.trial = dateConverter({ order: answer, keepsIso: true, onlyPadsTimes: true });
  }

  get isEmpty(): boolean {
    return this.literal?.isEmpty ?? this.survey.isEmpty;
  }

  get hasStrays(): boolean {
    return this.strayCount > 0;
  }

  observe(cell: T): void {
    if (this.literal) this.literal.observe(cell);
    else if ((cell as string).length > 1024) checkLimit("cellBytes", (cell as string).length);
    if (!this.isInterpreted) return;
    const { count } = this.survey.numbers;
    this.survey.add(cell);
    if (this.literal && typeof cell === "string" && this.survey.numbers.count > count) this.quoted ??= cell;
    if (this.trial && strayIn(cell, this.trial) !== null) this.trialFailures++;
  }

  /** Decides, by the cells so far, how the column is read. */
  settle(table: TableEvidence): void {
    const { survey } = this;
    this.verdict = this.judge({ ...table, survey, hints: this.hints });
    const { reading } = this.verdict;
    const { numbers, dates, others } = survey;
    this.read = undefined;
    this.strayCount = 0;
    this.type = reading ? "TEXT" : (this.literal?.type ?? "TEXT");
    this.method = reading ?? "";
    if (isMark(reading)) {
      const { kinds, misfits } = numbers.under[reading];
      const isPercent = numbers.units.has("%") && survey.percentages > 0;
      this.type = kinds & (KIND.REAL | KIND.TEXT) || isPercent ? "REAL" : "INTEGER";
      this.read = numberConverter(reading, this.type, isPercent);
      this.strayCount = misfits + dates.count + others.count;
      this.method += isPercent;
    } else if (reading && reading !== "text") {
      const manner = {
        firstYear: table.conventions.firstYear,
        keepsIso: dates.typed === 0,
        onlyPadsTimes: !dates.times.hasMeridiem,
      };
      this.read = reading === "serial" ? fromSerial : dateConverter({ ...manner, order: reading });
      if (survey.isAllIso) this.read = asTyped;
      this.strayCount = this.trial
        ? this.trialFailures
        : others.count + numbers.count + dates.misfits[reading as Order];
      this.method += JSON.stringify(manner);
    }
  }

  convert(cell: T | undefined, type: ColumnType): SqlValue {
    if (this.read) return this.read(cell);
    return this.literal ? this.literal.convert(cell, type) : ((cell as string | undefined) ?? "");
  }

  stray(cell: T | undefined): SqlValue {
    const text = strayIn(cell, this.read!);
    if (text !== null && this.strayExamples.size < FEW) this.strayExamples.add(text);
    return text;
  }

  private judge(evidence: Evidence): Verdict {
    const { answer, survey, literal } = this;
    if (answer === "number") return { reading: likeliestMark(survey, evidence.provenMark) };
    if (answer === "date") return { reading: likeliestOrder(survey, evidence.provenOrder) };
    if (answer) return { reading: answer };
    const { numbers, dates } = survey;
    if (!this.isInterpreted || survey.isPlainlyText || numbers.count + dates.count === 0) return {};
    const verdict = numbers.count > dates.count ? judgeNumbers(evidence) : judgeDates(evidence);
    // Its format has already typed it, and knows booleans and infinities too.
    return literal && literal.type !== "TEXT" ? (verdict.reading ? { doubt: verdict.doubt } : {}) : verdict;
  }
}

/** The cell as typed, if it is neither readable, blank nor a marker. */
function strayIn(cell: Value, read: Convert): string | null {
  if (read(cell) !== null) return null;
  const text = textOf(cell);
  return !text.trim() || isMarker(text.trim()) ? null : text;
}
