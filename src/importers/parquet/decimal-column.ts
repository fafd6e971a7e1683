import type { SqlValue } from "../../sqlite/values";
import { Numeral, textOf, type Column, type Value } from "../table/column";
import { KIND, kindOfNumeral, type ColumnType } from "../table/numerals";

/** A column that the file declares as decimals. They are numbers even where a double cannot keep every digit. */
export class DecimalColumn implements Column<Value> {
  /** The first value that loses digits. */
  rounded: string | undefined;
  private kinds: number = KIND.NONE;

  get type(): ColumnType {
    return this.kinds & (KIND.REAL | KIND.TEXT) ? "REAL" : "INTEGER";
  }

  get isEmpty(): boolean {
    return this.kinds === KIND.NONE;
  }

  observe(cell: Value): void {
    if (!(cell instanceof Numeral)) return;
    const kind = kindOfNumeral(cell.text);
    this.kinds |= kind;
    if (kind === KIND.TEXT) this.rounded ??= cell.text;
  }

  convert(cell: Value, type: ColumnType): SqlValue {
    if (cell === null || cell === undefined) return null;
    const text = textOf(cell);
    return type === "REAL" ? Number(text) : type === "INTEGER" ? BigInt(text) : text;
  }
}
