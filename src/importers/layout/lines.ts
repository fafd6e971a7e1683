import { parseDate } from "../../common/typed/dates";
import { parseNumber } from "../../common/typed/numbers";
import { isMarker } from "../reading/markers";

/** A row near the top of a file that is not empty. */
export interface Line {
  /** From 1. */
  number: number;
  cells: string[];
  filled: string[];
}

export const NUMBER_OR_DATE = /^[-+]?[.,]?\d[\d.,:/ TZ-]*$/;
/** Such as 18 - 34 or 2019/20. */
const RANGE = /^\d+ ?[-/] ?\d+$/;
export const YEAR = /^(1[89]|2[01])\d\d$/;

export function linesOf(rows: string[][]): Line[] {
  return rows.flatMap((row, i): Line[] => {
    const cells = row.map((cell) => cell.trim());
    const filled = cells.filter(Boolean);
    return filled.length > 0 ? [{ number: i + 1, cells, filled }] : [];
  });
}

export function hasNumbers(line: Line): boolean {
  return line.filled.some((cell) => NUMBER_OR_DATE.test(cell));
}

/** Whether it is a word, and neither a number nor what stands for a missing one. */
export function isLabel(cell = ""): boolean {
  return cell !== "" && !NUMBER_OR_DATE.test(cell) && !isMarker(cell);
}

/** The positions at which most of these lines hold a number or a date. */
export function numericColumns(lines: Line[]): number[] {
  const width = Math.max(0, ...lines.map(({ cells }) => cells.length));
  return Array.from({ length: width }, (_, i) => i).filter((i) => {
    const values = lines.map(({ cells }) => cells[i] ?? "").filter((cell) => cell && !isMarker(cell));
    return values.filter((cell) => NUMBER_OR_DATE.test(cell)).length > values.length / 2;
  });
}

export function mostCommon<T extends number | string>(values: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? 1 : -1))[0]?.[0];
}

/**
 * The same lines with plain stand-ins for spelled numbers and dates. Only the spelling that is usual in its
 * column is replaced, so that a heading such as 10% or Jan 2024 above plain numbers stays a heading.
 * So does a range such as 18 - 34, which gets a word for its stand-in.
 */
export function withPlainValues(lines: Line[]): Line[] {
  const kinds = lines.map(({ cells }) => cells.map(spellingKind));
  const usual: (string | undefined)[] = [];
  return lines.map(({ number, cells: typed }, row) => {
    const cells = typed.map((cell, i) => {
      const kind = kinds[row]![i];
      if (!kind || (NUMBER_OR_DATE.test(cell) && kind !== "range")) return cell;
      usual[i] ??= mostCommon(kinds.slice(1).flatMap((line) => line[i] ?? [])) ?? "";
      if (kind === "range") return kind === usual[i] ? cell : `range ${cell}`;
      return kind === usual[i] ? "0.5" : cell;
    });
    return { number, cells, filled: cells.filter(Boolean) };
  });
}

function spellingKind(cell: string): string | undefined {
  if (!/\d/.test(cell)) return undefined;
  if (RANGE.test(cell)) return "range";
  const number = parseNumber(cell);
  if (number) return `number ${number.prefix}${number.suffix}`;
  return parseDate(cell) && "date";
}
