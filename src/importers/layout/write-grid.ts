import type { Job } from "../job";
import { checkLimit } from "../limits";
import { TableReading, type TableToRead } from "../reading/table-reading";
import type { Value } from "../table/column";
import { writeTable } from "../table/write-table";
import type { OnProgress } from "../text/text-file";
import { Comments } from "./comments";
import { Footnotes } from "./footnotes";
import { GridBody } from "./grid-body";
import type { Header } from "./header";
import { TotalRow } from "./total-row";

/** A sheet or a delimited file: rows of cells, not all of which are data. */
export interface Grid<T> extends Omit<TableToRead<T>, "headings"> {
  header: Header;
  read(onProgress: OnProgress): AsyncIterable<T[][]> | Iterable<T[][]>;
}

export async function writeGrid<T extends Value>(
  job: Job,
  grid: Grid<T>,
  progress?: OnProgress,
): Promise<void> {
  const { name, part, header, conventions } = grid;
  const { headings } = header;
  checkLimit("columns", headings.length);
  const reading = new TableReading(job, { ...grid, headings });
  const footnotes = new Footnotes<T>(job, header.rowsAbove, part);
  const comments = conventions.isLiteral ? undefined : new Comments(job, part);
  const total = new TotalRow(job, reading.columns, part);
  async function* body(onProgress: OnProgress): AsyncGenerator<T[][], void> {
    const picker = new GridBody<T>(header, conventions.form !== "workbook", comments);
    const all = grid.read(onProgress);
    for await (const rows of conventions.isLiteral ? all : footnotes.without(all))
      yield picker.keepData(rows);
    for (const note of picker.notes()) job.note(note);
  }
  const read = (onProgress: OnProgress): AsyncIterable<T[][]> =>
    conventions.isLiteral ? body(onProgress) : total.without(body(onProgress));
  await writeTable(
    job,
    { name, partNumber: part?.number, headings, dropsBlankColumns: true, reading, read },
    progress,
  );
}
