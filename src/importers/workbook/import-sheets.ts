import type { Job } from "../job";
import { chooseHeader, HEADER_SAMPLE_ROWS } from "../layout/header";
import { writeGrid } from "../layout/write-grid";
import { chooseConventions } from "../reading/conventions";
import { Refusal } from "../refusal";
import { textOf, ValueColumn, type Value } from "../table/column";
import type { OnProgress } from "../text/text-file";
import { excerpt } from "../wording";
import { MergedCells, type Merge } from "./merged-cells";

/** Gives a sheet's rows from its first, in batches, with empty ones where it has none. */
export type ReadSheet = (onProgress?: OnProgress) => AsyncIterable<Value[][]> | Iterable<Value[][]>;

export interface Sheet {
  name: string;
  open(): Promise<OpenSheet> | OpenSheet;
}

export interface OpenSheet {
  read: ReadSheet;
  merges: Merge[];
}

/** Makes a table of each sheet that has values, whatever the workbook's format. */
export async function importSheets(job: Job, sheets: Sheet[]): Promise<void> {
  const filled = [];
  for (const [index, sheet] of sheets.entries()) {
    const { read, merges } = await sheet.open();
    const sample = await readSample(read);
    if (sample) filled.push({ name: sheet.name, read, merges, sample, number: index + 1 });
    else job.note(`Skipped the sheet ${excerpt(sheet.name)}, which is empty.`);
  }
  if (filled.length === 0) throw new Refusal("Every sheet of the workbook is empty, so there is no table.");

  const conventions = chooseConventions(job, "workbook");
  const isAlone = filled.length === 1;
  for (const [done, { name, read, merges, sample, number }] of filled.entries()) {
    job.notePrefix = isAlone ? "" : `${name}: `;
    const part = isAlone ? undefined : { number, name };
    const header = chooseHeader(job, sample, conventions, part);
    const merged = new MergedCells(job, conventions.isLiteral ? [] : merges, header.rowsAbove, part);
    await writeGrid<Value>(
      job,
      {
        name: isAlone ? job.input.table : name,
        part,
        conventions,
        header,
        newLiteralColumn: () => new ValueColumn(job),
        read: (onProgress) => merged.fill(read(onProgress)),
      },
      (fraction) => job.progress((done + fraction) / filled.length),
    );
    merged.report();
  }
}

/** The sheet's first rows as text, or undefined if it has no value anywhere. */
async function readSample(read: ReadSheet): Promise<string[][] | undefined> {
  const sample: string[][] = [];
  let hasValue = false;
  for await (const rows of read()) {
    hasValue ||= rows.some((row) => row.some((cell) => textOf(cell).trim()));
    sample.push(...rows.slice(0, HEADER_SAMPLE_ROWS - sample.length).map((row) => row.map(textOf)));
    if (hasValue && sample.length === HEADER_SAMPLE_ROWS) break;
  }
  if (!hasValue) return undefined;
  // Rows of one length, as in the sheet saved as CSV.
  const width = Math.max(...sample.map((row) => row.length));
  return sample.map((row) => Array.from({ length: width }, (_, i) => row[i] ?? ""));
}
