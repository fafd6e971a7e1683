import {
  isShortMonth,
  parseDate,
  shortYearOf,
  toIso,
  type Order,
  type TypedDate,
} from "../../common/typed/dates";
import { parseDuration, type DurationUnit } from "../../common/typed/durations";
import { parseNumber, type Mark } from "../../common/typed/numbers";
import type { SqlValue } from "../../sqlite/values";
import { Percentage, textOf, type Value } from "../table/column";
import { readPlainNumeral, type ColumnType } from "../table/numerals";
import { numberCell } from "../workbook/number-formats";
import { isIso } from "./date-survey";
import type { Century } from "./judge-century";
import { numberIn } from "./survey";
import { witnessedYear } from "./year-witness";

/** Gives null for a cell that it cannot read. */
export type Convert = (cell: Value, row?: readonly Value[]) => SqlValue;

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
  century?: Omit<Century, "isInDoubt">;
  /** Whether to refuse a cell such as Sep-12. Among full dates, it is a day that lacks its year. */
  needsYear?: boolean;
  /** Whether what is ISO already keeps its `T` and its lack of seconds, as it may when all of the column is. */
  keepsIso: boolean;
  /** Whether a time alone is only given its leading zero. */
  onlyPadsTimes: boolean;
}

export function dateConverter({ order, century, needsYear, keepsIso, onlyPadsTimes }: DateManner): Convert {
  const isoOf = (date: TypedDate, row: readonly Value[] = []): string | undefined => {
    if (needsYear && isShortMonth(date)) return undefined;
    const shortYear = century && shortYearOf(date, order);
    if (shortYear === undefined) return toIso(date, order);
    const { firstYear, witness, notAfter } = century!;
    const witnessed = witness === undefined ? undefined : witnessedYear(shortYear, row[witness]);
    const iso = toIso(date, order, witnessed ?? firstYear);
    // 29 February 1900 never was, and a cell that the survey took for a date must stay one.
    if (!iso) return toIso(date, order);
    return notAfter && iso.slice(0, 10) > notAfter ? toIso(date, order, firstYear - 100) : iso;
  };
  return (cell, row) => {
    const text = textOf(cell).trim();
    if (keepsIso && isIso(text)) return text;
    // 20240131 is usually a number. It gets here only when the visitor has chosen to read dates.
    const date = parseDate(order === "ymd" ? text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3") : text);
    if (date?.text === "" && onlyPadsTimes) return text.replace(/^(?=\d:)/, "0");
    return (date && isoOf(date, row)) ?? (isIso(text) ? text : null);
  };
}

export function durationConverter(unit: DurationUnit): Convert {
  return (cell) => parseDuration(textOf(cell).trim(), unit) ?? null;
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
