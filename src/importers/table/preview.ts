import type { Job } from "../job";
import { textOf, type Value } from "./column";
import { columnNames } from "./names";

export const PREVIEW_ROWS = 25;
const MOST_COLUMNS = 40;
const LONGEST_CELL = 200;

/** Hands over the first rows of a file, if they are still wanted. */
export function sendPreview(
  job: Job,
  headings: readonly string[],
  batch: readonly (readonly unknown[])[],
): void {
  const { onPreview, input } = job;
  if (!onPreview || batch.length === 0) return;
  job.onPreview = undefined;
  const first = batch.slice(0, PREVIEW_ROWS);
  const width = Math.min(MOST_COLUMNS, Math.max(headings.length, ...first.map((row) => row.length)));
  const across = (cell: (position: number) => string): string[] =>
    Array.from({ length: width }, (_, i) => cell(i));
  onPreview({
    fileName: input.fileName,
    headings: columnNames(across((i) => headings[i] ?? "")),
    rows: first.map((row) => across((i) => textOf(row[i] as Value).slice(0, LONGEST_CELL))),
  });
}
