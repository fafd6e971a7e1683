import { hasRightToLeft } from "../../common/direction";
import { affinityOf } from "../../sqlite/affinity";
import { isNumber } from "../formats/value-text";
import { typeClass } from "./cell-text";
import type { Cell, Grid } from "./cells";

// What is known of a grid's layout before it is drawn. The app and a published page must agree on it.

/** Longer text is clipped, so it is no wider. */
const LONGEST_SHOWN = 61;
/** In pixels. */
const ROUGH = { character: 7, padding: 30, menu: 14 };
/** With more columns than this, one card would fill several screens. */
const MOST_IN_A_CARD = 40;

/** Whether the first column only numbers the rows, and so is drawn as their links and not as data. */
export const isNumbered = ({ columns }: Grid): boolean =>
  columns.length > 1 && columns[0]!.isRowNumber === true;

export function readsLeftwards({ value, label }: Cell): boolean {
  const shown = label ?? value;
  return typeof shown === "string" && hasRightToLeft(shown);
}

/** The class that lines a column's heading up with its values, if it needs one. */
export function alignmentOf({ columns, rows }: Grid, column: number): "numeric" | "right-to-left" | "" {
  const sample = rows.find(({ cells }) => cells[column]!.value !== null)?.cells[column];
  if (!sample) return /^(INTEGER|REAL)$/.test(affinityOf(columns[column]!.type ?? "")) ? "numeric" : "";
  return isNumber(sample.value) && typeClass(sample) !== "type-dict"
    ? "numeric"
    : readsLeftwards(sample)
      ? "right-to-left"
      : "";
}

/** The row that seems to hold a column's longest content, and that content's length. */
export function widestIn({ rows }: Grid, column: number): { row: number; length: number } {
  const lengths = rows.map(({ cells }) => {
    const { value, label } = cells[column]!;
    const shown = label ?? value;
    return shown instanceof Uint8Array ? 0 : Math.min(String(shown).length, LONGEST_SHOWN);
  });
  const length = lengths.reduce((a, b) => Math.max(a, b), 0);
  return { row: lengths.indexOf(length), length };
}

export function seemsWiderThan(grid: Grid, pixels: number): boolean {
  const widths = grid.columns.map(({ name, heading = name, isRowNumber }, i) =>
    isRowNumber
      ? 0
      : Math.max(heading.length * ROUGH.character + ROUGH.menu, widestIn(grid, i).length * ROUGH.character),
  );
  return widths.reduce((sum, width) => sum + width + ROUGH.padding, 0) > pixels;
}

/** For rows too wide for a phone. A summary is for comparing down its columns, so it stays a table. */
export function suitsCards({ columns, rows }: Grid): boolean {
  return columns.length <= MOST_IN_A_CARD && !rows[0]?.cells.some(({ rowsHref }) => rowsHref);
}
