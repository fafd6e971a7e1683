import type { SqlValue } from "../../sqlite/values";
import { checkLimit } from "../limits";
import type { Column } from "../table/column";
import { KIND, kindOfNumeral, readPlainNumeral, typeFor, type ColumnType } from "../table/numerals";
import { GROUPED, type NumberStyle } from "./decimal-mark";
import { MISSING } from "./missing-values";

/** An exponent with no sign and no decimals, as in 12E345, is more often a code than a number. */
const CODE = /^\d+e\d+$/i;

/** A column of a delimited file, taken literally: a number only if every cell is plainly one. */
export class TextColumn implements Column<string> {
  /** A cell whose thousands separators are dropped if the column is numeric. */
  groupedExample: string | undefined;
  private kinds: number = KIND.NONE;
  private hasMissing = false;
  private readonly allowsPoint: boolean;

  constructor(private readonly style: NumberStyle) {
    this.allowsPoint = style.mark === "point";
  }

  get type(): ColumnType {
    return typeFor(this.kinds);
  }

  get isEmpty(): boolean {
    return this.kinds === KIND.NONE && !this.hasMissing;
  }

  observe(cell: string): void {
    if (cell.length > 1024) checkLimit("cellBytes", cell.length);
    if (this.kinds & KIND.TEXT || cell === "") return;
    // In a column that is already REAL, a plain numeral changes nothing, with or without a point.
    const isReal = (this.kinds & KIND.REAL) !== 0;
    if (!Number.isNaN(readPlainNumeral(cell, isReal && this.allowsPoint))) {
      this.kinds |= KIND.INTEGER;
      return;
    }
    const numeral = this.toNumeral(cell);
    if (numeral === undefined) this.kinds |= KIND.TEXT;
    else if (numeral) this.kinds |= kindOfNumeral(numeral);
    else this.hasMissing ||= cell.trim() !== "";
  }

  convert(cell = "", type: ColumnType): SqlValue {
    if (type === "TEXT") return cell;
    // An INTEGER column stores a whole double as an integer, which spares making a bigint.
    const plain = readPlainNumeral(cell, this.allowsPoint);
    if (!Number.isNaN(plain)) return plain;
    const numeral = this.toNumeral(cell);
    if (!numeral) return null;
    return type === "REAL" ? Number(numeral) : BigInt(numeral);
  }

  /** The cell with a decimal point and no padding or separators. Undefined if it cannot be a number. */
  private toNumeral(cell: string): string | undefined {
    const { mark, allowsGroups, readsMissingAsNull } = this.style;
    const text = cell.trim();
    if (readsMissingAsNull && MISSING.test(text)) return "";
    if (CODE.test(text)) return undefined;
    if (mark === "none") return text.includes(".") ? undefined : text;
    if (allowsGroups && GROUPED[mark].test(text)) {
      this.groupedExample ??= text;
      return mark === "point" ? text.replace(/[^\d.-]/g, "") : text.replace(/[^\d,-]/g, "").replace(",", ".");
    }
    if (mark === "point") return text;
    return text.includes(".") ? undefined : text.replace(",", ".");
  }
}
