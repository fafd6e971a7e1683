import type { Mark } from "../../common/typed/numbers";
import { optionsOf, type Job } from "../job";
import { MARKS } from "../reading/conventions";
import { excerpt } from "../wording";
import { chooseMissingAsNull, MISSING } from "./missing-values";

export interface NumberStyle {
  /** With `none`, only whole numbers are read, and anything with a mark stays text. */
  mark: Mark | "none";
  /** Whether the mark is sure enough for the other one to be read as a thousands separator. */
  allowsGroups: boolean;
  readsMissingAsNull: boolean;
}

export const GROUPED: Record<Mark, RegExp> = {
  point: /^-?[1-9]\d{0,2}(?:[,'’\u00a0\u202f]\d{3})+(?:\.\d+)?$/,
  comma: /^-?[1-9]\d{0,2}(?:[.'’\u00a0\u202f]\d{3})+(?:,\d+)?$|^-?[1-9]\d{0,2}(?: \d{3})+,\d+$/,
};
const UNGROUPED: Record<Mark, RegExp> = {
  point: /^-?\d*\.?\d+(?:e[+-]?\d+)?$/i,
  comma: /^-?\d+(?:,\d+)?(?:e[+-]?\d+)?$/i,
};

/** Works out from the first rows how numbers are written, and offers that as choices. */
export function chooseNumberStyle(job: Job, rows: string[][], delimiter: string): NumberStyle {
  const columns = filledCellsByColumn(rows);
  const { point, comma, either } = findExamples(columns);
  // Between commas, "1,2" is as likely to be a list, and 1.234 is a decimal.
  const isCommaFile = delimiter.startsWith(",");
  const unsure = either.find((cell) => cell.includes(",") || delimiter === ";");
  const hasPoints = point !== undefined || (isCommaFile && either.some((cell) => cell.includes(".")));
  let mark: NumberStyle["mark"] = "point";
  let example: string | undefined;
  if (comma && !hasPoints) {
    if (isCommaFile && !/,\d\d$|\./.test(comma)) example = comma;
    else mark = "comma";
  } else if (!hasPoints || (comma && !isCommaFile)) {
    example = unsure;
  }
  const { value } = job.choose({
    key: "decimal",
    label: "Decimal mark",
    value: example ? "none" : mark,
    options: optionsOf(MARKS),
    doubt:
      example && `${excerpt(example)} can be read in more than one way, so such values were kept as text.`,
  });
  const isChosen = job.input.choices.decimal === value;
  return {
    mark: value as NumberStyle["mark"],
    allowsGroups: isChosen || hasPoints || mark === "comma",
    readsMissingAsNull: chooseMissingAsNull(job, columns),
  };
}

function filledCellsByColumn(rows: string[][]): string[][] {
  const columns: string[][] = [];
  for (const row of rows) {
    for (const [i, cell] of row.entries()) {
      columns[i] ??= [];
      if (cell.trim()) columns[i].push(cell.trim());
    }
  }
  return columns;
}

/** A cell from each column that is all numbers under one mark, or under either. */
function findExamples(columns: string[][]): { point?: string; comma?: string; either: string[] } {
  const examples: ReturnType<typeof findExamples> = { either: [] };
  for (const column of columns) {
    const cells = column.filter((cell) => !MISSING.test(cell));
    const fits = (mark: Mark): boolean =>
      cells.every((cell) => UNGROUPED[mark].test(cell) || GROUPED[mark].test(cell));
    const [fitsPoint, fitsComma] = [fits("point"), fits("comma")];
    const holding = (mark: string): string | undefined => cells.find((cell) => cell.includes(mark));
    const marked = holding(",") ?? holding(".");
    if (!marked) continue;
    if (fitsPoint && fitsComma) examples.either.push(marked);
    else if (fitsPoint) examples.point ??= marked;
    // Points alone, as in 192.168.100.200, are no sign of a decimal comma.
    else if (fitsComma) examples.comma ??= holding(",");
  }
  return examples;
}
