import type { Order } from "../../common/typed/dates";
import type { Mark } from "../../common/typed/numbers";
import type { SqlValue } from "../../sqlite/values";
import { checkLimit } from "../limits";
import { textOf, type Column, type LearningColumn, type Value } from "../table/column";
import { KIND, type ColumnType } from "../table/numerals";
import type { WrittenColumn } from "../table/source";
import {
  asTyped,
  dateConverter,
  durationConverter,
  fromSerial,
  numberConverter,
  type Convert,
} from "./convert";
import type { Hints } from "../../common/headings";
import { judgeCentury, type Century } from "./judge-century";
import { judgeDates, likeliestOrder } from "./judge-dates";
import { judgeDurations } from "./judge-durations";
import { judgeNumbers, likeliestMark } from "./judge-numbers";
import { isMarker, mayMeanZero } from "./markers";
import { FEW, Survey } from "./survey";
import { isDurationUnit, isMark, isOrder, type Evidence, type Reading, type Verdict } from "./verdict";
import { WitnessSearch } from "./year-witness";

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
  /** Only for dates with years of two digits. */
  century: Century | undefined;
  readonly witnesses = new WitnessSearch();
  /** Filled as the rows are written. */
  readonly strayExamples = new Set<string>();
  /** A number that came as text in a format that has numbers. */
  quoted: string | undefined;
  private read: Convert | undefined;
  /** A chosen way to read dates takes cells that the survey counts as numbers, so it is tried on each. */
  private readonly trial: Convert | undefined;
  private trialFailures = 0;
  /** Whether `None` is kept as an odd cell, since it may mean zero, and not read as a missing value. */
  private keepsNones = false;

  /**
   * @param literal Takes the cells as their format has them. With none, that is as text.
   * @param isInterpreted False where only `literal` is wanted, so that nothing need be surveyed.
   * @param firstYear The first year that two digits can mean, where the visitor has said so.
   */
  constructor(
    private readonly literal: Column<T> | undefined,
    private readonly isInterpreted: boolean,
    readonly hints: Hints,
    readonly answer: Answer | undefined,
    private readonly firstYear: number | undefined,
  ) {
    this.survey = new Survey(answer !== undefined && answer !== "text", hints.isCode);
    if (answer === "serial") this.trial = fromSerial;
    if (isOrder(answer)) this.trial = dateConverter({ order: answer, keepsIso: true, onlyPadsTimes: true });
  }

  get isEmpty(): boolean {
    return this.literal?.isEmpty ?? this.survey.isEmpty;
  }

  get hasStrays(): boolean {
    return this.strayCount > 0;
  }

  /** Those that were taken to mean a missing value. */
  get markers(): { count: number; seen: string[] } {
    const { count, nones, seen } = this.survey.markers;
    if (!this.keepsNones) return { count, seen: [...seen] };
    return { count: count - nones, seen: [...seen].filter((marker) => !mayMeanZero(marker)) };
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
    const evidence = { ...table, survey, hints: this.hints };
    this.verdict = this.judge(evidence);
    const { reading } = this.verdict;
    this.read = this.century = undefined;
    this.strayCount = 0;
    this.keepsNones = false;
    this.type = reading ? "TEXT" : (this.literal?.type ?? "TEXT");
    this.method = reading ?? "";
    if (isMark(reading)) this.readNumbers(reading, table);
    else if (isOrder(reading)) this.readDates(reading, evidence);
    else if (reading === "serial") [this.read, this.strayCount] = [fromSerial, this.trialFailures];
    else if (isDurationUnit(reading)) {
      this.type = "REAL";
      this.read = durationConverter(reading);
      this.strayCount = survey.count - survey.durations.count;
    }
  }

  convert(cell: T | undefined, type: ColumnType, row?: readonly T[]): SqlValue {
    if (this.read) return this.read(cell, row);
    return this.literal ? this.literal.convert(cell, type) : ((cell as string | undefined) ?? "");
  }

  stray(cell: T | undefined): SqlValue {
    const isKeptNone = this.keepsNones && mayMeanZero(textOf(cell).trim());
    const text = isKeptNone ? textOf(cell) : strayIn(cell, this.read!);
    if (text !== null && this.strayExamples.size < FEW) this.strayExamples.add(text);
    return text;
  }

  private readNumbers(mark: Mark, { conventions, allowsStrays }: TableEvidence): void {
    const { numbers, dates, others, markers, percentages } = this.survey;
    const { kinds, misfits } = numbers.under[mark];
    const isPercent = numbers.units.has("%") && percentages > 0;
    this.type = kinds & KIND.REAL || isPercent ? "REAL" : "INTEGER";
    this.read = numberConverter(mark, this.type, isPercent);
    // Plain decimals suggest that Python wrote the file, and there `None` means a missing value.
    const isMeasured = this.type === "REAL" && !numbers.spelled && markers.seen.has("None");
    const isChosen = this.answer !== undefined || conventions.areMarkersChosen;
    this.keepsNones = markers.nones > 0 && allowsStrays && !isChosen && !isMeasured;
    this.strayCount = misfits + dates.count + others.count + (this.keepsNones ? markers.nones : 0);
    this.method += [isPercent, this.keepsNones].join();
  }

  private readDates(order: Order, evidence: Evidence): void {
    const { survey, firstYear } = this;
    const { numbers, dates, others } = survey;
    if (dates.shortYearsIn(order).length > 0)
      this.century = firstYear
        ? { firstYear }
        : judgeCentury(evidence, order, this.witnesses.witnessFor(order));
    const manner = {
      order,
      century: this.century && { ...this.century, isInDoubt: undefined },
      needsYear: dates.yearless > 0,
      keepsIso: dates.typed === 0,
      onlyPadsTimes: !dates.times.hasMeridiem,
    };
    this.read = survey.isAllIso ? asTyped : dateConverter(manner);
    const unread = this.trial ? this.trialFailures : others.count + numbers.count + dates.misfits[order];
    this.strayCount = unread + dates.yearless;
    this.method = JSON.stringify(manner);
  }

  private judge(evidence: Evidence): Verdict {
    const { answer, survey, literal } = this;
    if (answer === "number") return { reading: likeliestMark(survey, evidence.provenMark) };
    if (answer === "date") return { reading: likeliestOrder(survey, evidence.provenOrder) };
    if (answer) return { reading: answer };
    const { numbers, dates } = survey;
    if (!this.isInterpreted || survey.isPlainlyText) return {};
    const asDurations = judgeDurations(evidence);
    if (asDurations || numbers.count + dates.count === 0) return asDurations ?? {};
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
