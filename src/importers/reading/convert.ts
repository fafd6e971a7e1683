import { parseDate, toIso, type Order } from "../../common/typed/dates";
import { parseNumber, type Mark } from "../../common/typed/numbers";
import type { SqlValue } from "../../sqlite/values";
import { Percentage, textOf, type Value } from "../table/column";
import { readPlainNumeral, type ColumnType } from "../table/numerals";
import { numberCell } from "../workbook/number-formats";
import { isIso } from "./date-survey";
import { numberIn } from "./survey";

/** Gives null for a cell that it cannot read. */
export type Convert = (cell: Value) => SqlValue;

/** @param isPercent Whether the text cells are percentages, so that a workbook's 0.455 beside them is 45.5. */
export function numberConverter(mark: Mark, type: ColumnType, isPercent: boolean): Convert {
  const allowsPoint = mark === "point";
  const valueOf = (numeral: string | undefined): SqlValue => {
    const value = Number(numeral);
    if (!numeral || Number.isNaN(value)) return null;
    return type === "REAL" || Number.isSafeInteger(value) ? value : BigInt(numeral);
  };
  return (cell) => {
    if (typeof cell === "string") {
      // An INTEGER column stores a whole double as an integer, which spares making a bigint.
      const plain = readPlainNumeral(cell, allowsPoint);
      if (!Number.isNaN(plain)) return plain;
      return cell === "" ? null : valueOf(numberIn(cell.trim())?.[mark]);
    }
    if (cell instanceof Percentage && isPercent) return Number((Number(cell.value) * 100).toPrecision(15));
    return cell instanceof Uint8Array ? null : valueOf(textOf(cell));
  };
}

export interface DateManner {
  order: Order;
  firstYear?: number;
  /** Whether what is ISO already keeps its `T` and its lack of seconds, as it may when all of the column is. */
  keepsIso: boolean;
  /** Whether a time alone is only given its leading zero. */
  onlyPadsTimes: boolean;
}

export function dateConverter({ order, firstYear, keepsIso, onlyPadsTimes }: DateManner): Convert {
  return (cell) => {
    const text = textOf(cell).trim();
    if (keepsIso && isIso(text)) return text;
    // Only a chosen reading meets 20240131, which is otherwise a number.
    const date = parseDate(order === "ymd" ? text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3") : text);
    if (date?.text === "" && onlyPadsTimes) return text.replace(/^(?=\d:)/, "0");
    return (date && toIso(date, order, firstYear)) ?? (isIso(text) ? text : null);
  };
}

export const asTyped: Convert = (cell) => (typeof cell === "string" && cell !== "" ? cell : null);

export const fromSerial: Convert = (cell) => {
  const text = textOf(cell).trim();
  if (isIso(text)) return text;
  const number = parseNumber(text);
  const days = Number(number?.point ?? number?.comma);
  const date = days >= 1 && numberCell(days, "date", false);
  return typeof date === "string" ? date.replace("T", " ") : null;
};
