import { checkLimit } from "../limits";
import type { Merge } from "../workbook/merged-cells";

export interface Cell {
  text: string;
  isHeading: boolean;
  across: number;
  down: number;
}

export interface Row {
  cells: Cell[];
  section: string;
  group: number;
}

/** The cell that covers each column. */
type Slots = (Cell | undefined)[];

const WIDEST_LAST_CELL = 1000;

export function tidy(text: string): string {
  return text
    .replace(/[\u200b\u00ad]/g, "")
    .replace(/\s+/g, " ")
    .trim();
}

export interface Grid {
  rows: string[][];
  merges: Merge[];
}

/**
 * A table as a sheet would store it: a cell that spans is in its first row and column alone. Headings over
 * other headings are joined, since the markup says which they are.
 */
export function gridOf(written: Row[]): Grid {
  const inSection = (section: string): Row[] => written.filter((row) => row.section === section);
  const rows = ["thead", "tbody", "tfoot"].flatMap(inSection);
  const slots = place(rows);
  const merges: Merge[] = [];
  const texts = slots.map((row, top) =>
    Array.from(row, (cell, column) => {
      if (!cell || cell === row[column - 1] || cell === slots[top - 1]?.[column]) return "";
      let bottom = top;
      while (slots[bottom + 1]?.[column] === cell) bottom++;
      if (bottom > top) merges.push({ column, top, bottom });
      return tidy(cell.text);
    }),
  );

  const isHeader = (i: number): boolean =>
    rows[i]!.section === "thead" || rows[i]!.cells.every(({ isHeading, text }) => isHeading || !tidy(text));
  const isTitle = (i: number): boolean => new Set(slots[i]).size <= 1 || texts[i]!.every((text) => !text);
  let start = 0;
  while (start < rows.length && isTitle(start)) start++;
  let end = start;
  while (end < rows.length && isHeader(end) && !isTitle(end)) end++;
  if (end - start < 2 || end === rows.length) return { rows: texts, merges };
  const saved = end - start - 1;
  return {
    rows: [...texts.slice(0, start), joinHeadings(slots.slice(start, end)), ...texts.slice(end)],
    merges: merges
      .filter(({ top }) => top >= end)
      .map(({ column, top, bottom }) => ({ column, top: top - saved, bottom: bottom - saved })),
  };
}

function place(rows: Row[]): Slots[] {
  const slots: Slots[] = rows.map(() => []);
  rows.forEach(({ cells, group }, top) => {
    let left = 0;
    for (const cell of cells) {
      while (slots[top]![left]) left++;
      // Some pages span a title over far more columns than they have.
      const right = left + (cell === cells.at(-1) ? Math.min(cell.across, WIDEST_LAST_CELL) : cell.across);
      checkLimit("columns", right);
      for (let y = top; y < top + cell.down && rows[y]?.group === group; y++)
        for (let x = left; x < right; x++) slots[y]![x] ??= cell;
      left = right;
    }
  });
  return slots;
}

function joinHeadings(rows: Slots[]): string[] {
  const width = Math.max(...rows.map((row) => row.length));
  return Array.from({ length: width }, (_, x) => {
    const parts = new Set(rows.map((row) => tidy(row[x]?.text ?? "")));
    return [...parts].filter(Boolean).join(" ");
  });
}
