import { COMPARISONS, TESTS } from "../../common/aggregates";
import { MAX_INTEGER, MIN_INTEGER, type SqlValue } from "../../sqlite/values";
import { isNumber } from "../formats/value-text";
import { addsUp, isZeroOfNoRows, type Figure } from "./figures";
import { inOneOuterGroup, measuresOf, type Line } from "./lines";
import type { Plan } from "./plan";
import { periodInSequence } from "./sequence";
import { compareValues } from "./value-order";

/** A figure's value in the line at an index. */
type Reader = (line: number) => SqlValue;

/** Adds as SQLite's sum() does: whole numbers exactly, and others with what each step rounded away. */
class Sum {
  private integer: bigint | undefined;
  private real: number | undefined;
  private error = 0;

  add(value: SqlValue): this {
    if (typeof value === "bigint") this.integer = (this.integer ?? 0n) + value;
    if (typeof value !== "number") return this;
    const before = this.real ?? 0;
    const total = (this.real = before + value);
    this.error += Math.abs(before) > Math.abs(value) ? before - total + value : value - total + before;
    return this;
  }

  get value(): SqlValue {
    const { integer, real, error } = this;
    if (real !== undefined) return Number(integer ?? 0) + real + (Number.isFinite(error) ? error : 0);
    return integer === undefined
      ? null
      : integer > MAX_INTEGER || integer < MIN_INTEGER
        ? Number(integer)
        : integer;
  }
}

function fraction(part: SqlValue, whole: SqlValue): SqlValue {
  const share = isNumber(part) && isNumber(whole) && Number(whole) !== 0 ? Number(part) / Number(whole) : NaN;
  return Number.isNaN(share) ? null : share + 0;
}

/** Equal sums that were added up in different orders differ by no more than this share of themselves. */
export const NOISE = 1e-14;

function difference(now: SqlValue, before: SqlValue): SqlValue {
  if (!isNumber(now) || !isNumber(before)) return null;
  const change = new Sum().add(now).add(-before).value;
  return typeof change === "number" && Math.abs(change) < Math.min(0.5, Math.abs(Number(now)) * NOISE)
    ? 0
    : change;
}

/**
 * Works out each figure of each line, as the columns of a spreadsheet are. Wherever `across` is taken, it is one of
 * the pivot's values, and undefined stands for the whole line.
 */
export class Sheet {
  /** The lines that pass `_having`. */
  readonly kept: number[];
  private readonly all: number[];
  private readonly measures: string[];
  private readonly readers = new Map<string, Reader>();

  constructor(
    readonly lines: Line[],
    private readonly plan: Plan,
  ) {
    this.measures = measuresOf(plan).map(({ name }) => name);
    this.all = lines.map((_, line) => line);
    this.kept = (plan.having ?? []).reduce((kept, { figure, test, value }) => {
      const read = this.reader(figure);
      return kept.filter(
        (line) => read(line) !== null && TESTS[test].passes(compareValues(read(line), value)),
      );
    }, this.all);
  }

  /** Whether some rows are outside the order that a running total or a change goes in. */
  get hasUndated(): boolean {
    return periodInSequence(this.plan) !== undefined && this.lines.some(({ keys }) => keys.at(-1) === null);
  }

  reader(figure: Figure, across?: number): Reader {
    const id = `${across} ${figure.name}`;
    if (!this.readers.has(id)) this.readers.set(id, this.makeReader(figure, across));
    return this.readers.get(id)!;
  }

  /** A share in the row of totals. */
  shareOfKept({ compared }: Figure, across?: number): SqlValue {
    const { by, of } = compared!;
    const { whole } = COMPARISONS[by];
    const total =
      whole === "row"
        ? this.sum(of, undefined, this.kept)
        : this.sum(of, whole === "column" ? across : undefined);
    return fraction(this.sum(of, across, this.kept), total);
  }

  private sum(figure: Figure, across: number | undefined, lines = this.all): SqlValue {
    const read = this.reader(figure, across);
    return lines.reduce((sum, line) => sum.add(read(line)), new Sum()).value;
  }

  private measured(line: number, across: number | undefined): SqlValue[] | undefined {
    const { whole, cells } = this.lines[line]!;
    return across === undefined ? whole : cells?.get(across);
  }

  private makeReader(figure: Figure, across: number | undefined): Reader {
    if (!figure.compared) {
      const index = this.measures.indexOf(figure.name);
      const ofNoRows = isZeroOfNoRows(figure, across) ? 0n : null;
      return (line) => {
        const measured = this.measured(line, across);
        return measured ? measured[index]! : ofNoRows;
      };
    }
    const { by, of } = figure.compared;
    const read = this.reader(of, across);
    const { whole } = COMPARISONS[by];
    if (whole === "row") {
      const readWhole = this.reader(of);
      return (line) => fraction(read(line), readWhole(line));
    }
    if (whole) {
      const total = this.sum(of, whole === "column" ? across : undefined);
      return (line) => fraction(read(line), total);
    }
    const orZero: Reader = (line) => read(line) ?? (addsUp(of) && !this.measured(line, across) ? 0n : null);
    const values = this.inSequence(orZero, by === "running");
    return (line) => values[line]!;
  }

  private inSequence(read: Reader, isRunning: boolean): SqlValue[] {
    const isOfPeriods = periodInSequence(this.plan) !== undefined;
    let sum = new Sum();
    let last: Line | undefined;
    return this.lines.map((line, i) => {
      // Rows with no date have no place in the order, so they get no running total or change.
      if (isOfPeriods && line.keys.at(-1) === null) return null;
      const isFirst = !last || !inOneOuterGroup(last, line);
      last = line;
      if (isFirst) sum = new Sum();
      return isRunning ? sum.add(read(i)).value : isFirst ? null : difference(read(i), read(i - 1));
    });
  }
}
