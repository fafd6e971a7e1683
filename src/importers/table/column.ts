import { toHex, type SqlValue } from "../../sqlite/values";
import type { Job } from "../job";
import { checkLimit } from "../limits";
import { KIND, kindOfInteger, kindOfNumeral, typeFor, type ColumnType } from "./numerals";

/** Learns a column's type from its cells, and then converts them. A missing cell is undefined. */
export interface Column<T> {
  readonly type: ColumnType;
  readonly isEmpty: boolean;
  observe(cell: T): void;
  convert(cell: T | undefined, type: ColumnType): SqlValue;
}

/** A column whose way of converting may change with what it learns, and may leave some cells unread. */
export interface LearningColumn<T> extends Column<T> {
  /** Differs whenever `convert` would. */
  readonly method: string;
  readonly hasStrays: boolean;
  /** @param row All of the cell's row, in which another cell may tell how to read this one. */
  convert(cell: T | undefined, type: ColumnType, row?: readonly T[]): SqlValue;
  /** What the companion column holds. */
  stray(cell: T | undefined): SqlValue;
}

/** A workbook's number that shows as a percentage: 0.455 for 45.5%. */
export class Percentage {
  constructor(readonly value: number | bigint) {}
}

/** A number as it was written, which stays so if its column turns out to be text. */
export class Numeral {
  constructor(readonly text: string) {}
}

/** A workbook's length of time. */
export class Duration {
  /**
   * @param text As hours, minutes and seconds.
   * @param pattern How the workbook shows it, such as `h:mm`.
   */
  constructor(
    readonly text: string,
    readonly pattern: string,
  ) {}
}

/** A cell from a format that has types of its own. */
export type Value = SqlValue | boolean | Numeral | Percentage | Duration | undefined;

export class ValueColumn implements Column<Value> {
  private kinds: number = KIND.NONE;

  constructor(private readonly job: Job) {}

  get type(): ColumnType {
    return typeFor(this.kinds);
  }

  get isEmpty(): boolean {
    return this.kinds === KIND.NONE;
  }

  observe(cell: Value): void {
    if (Number.isNaN(cell)) this.job.note("NaN became NULL, since SQLite has no NaN.");
    else this.kinds |= kindOf(cell);
  }

  convert(cell: Value, type: ColumnType): SqlValue {
    if (cell === undefined || cell === null || Number.isNaN(cell)) return null;
    if (cell instanceof Uint8Array) return cell;
    if (cell instanceof Percentage) return this.convert(cell.value, type);
    if (type === "TEXT" || type === "BLOB" || cell instanceof Duration) return textOf(cell);
    if (cell instanceof Numeral) return type === "REAL" ? Number(cell.text) : BigInt(cell.text);
    return typeof cell === "boolean" ? Number(cell) : cell;
  }
}

export function textOf(cell: Value): string {
  if (typeof cell === "string") return cell;
  if (cell instanceof Numeral || cell instanceof Duration) return cell.text;
  if (cell instanceof Percentage) return String(cell.value);
  return cell instanceof Uint8Array ? toHex(cell) : String(cell ?? "");
}

function kindOf(cell: Value): number {
  if (cell === undefined || cell === null) return KIND.NONE;
  if (cell instanceof Numeral) return kindOfNumeral(cell.text);
  if (cell instanceof Percentage) return kindOf(cell.value);
  if (cell instanceof Duration) return KIND.TEXT;
  if (typeof cell === "number") return KIND.REAL;
  if (typeof cell === "bigint") return kindOfInteger(cell);
  if (typeof cell === "boolean") return KIND.INTEGER;
  checkLimit("cellBytes", cell.length);
  return typeof cell === "string" ? KIND.TEXT : KIND.BLOB;
}
