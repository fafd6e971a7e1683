import { readBytes } from "../bytes";
import type { Job } from "../job";
import { Refusal } from "../refusal";
import { textOf, ValueColumn, type Value } from "../table/column";
import { GridBody } from "../table/grid-body";
import { chooseHeader, HEADER_SAMPLE_ROWS } from "../table/header";
import { writeTable } from "../table/write-table";
import { counted, excerpt } from "../wording";
import { Archive } from "./archive";
import { SheetReader } from "./sheet";
import { readWorkbook, type Workbook } from "./workbook";

export async function importXlsx(job: Job): Promise<void> {
  const archive = new Archive(await readBytes(job.input.blob, 0));
  const workbook = await readWorkbook(archive);
  const filled = [];
  for (const [index, sheet] of workbook.sheets.entries()) {
    const sample = await readSample(archive, workbook, sheet.path);
    if (sample) filled.push({ ...sheet, sample, number: index + 1 });
    else job.note(`Skipped the sheet ${excerpt(sheet.name)}, which is empty.`);
  }
  if (filled.length === 0) throw new Refusal("Every sheet of the workbook is empty, so there is no table.");

  const isAlone = filled.length === 1;
  for (const [done, { name, path, sample, number }] of filled.entries()) {
    const file = archive.open(path);
    job.notePrefix = isAlone ? "" : `${name}: `;
    const header = isAlone
      ? chooseHeader(job, sample)
      : chooseHeader(job, sample, `header-${number}`, `Header row of ${name}`);
    await writeTable<Value>(
      job,
      {
        name: isAlone ? job.input.table : name,
        headings: header.headings,
        dropsBlankColumns: true,
        newColumn: () => new ValueColumn(job),
        async *read(onProgress) {
          const [reader, body] = [new SheetReader(workbook), new GridBody<Value>(header, textOf, false)];
          for await (const rows of reader.read(file, onProgress)) yield body.keepData(rows);
          for (const note of body.notes()) job.note(note);
          if (reader.uncalculated === 0) return;
          job.note(
            `No result was saved for ${counted(reader.uncalculated, "formula")}, which became NULL. ` +
              "Open the workbook in a spreadsheet and save it again.",
          );
        },
      },
      (fraction) => job.progress((done + fraction) / filled.length),
    );
  }
}

/** The sheet's first rows as text, or undefined if it has no value anywhere. */
async function readSample(
  archive: Archive,
  workbook: Workbook,
  path: string,
): Promise<string[][] | undefined> {
  const sample: string[][] = [];
  let hasValue = false;
  for await (const rows of new SheetReader(workbook).read(archive.open(path))) {
    hasValue ||= rows.some((row) => row.some((cell) => textOf(cell).trim()));
    sample.push(...rows.slice(0, HEADER_SAMPLE_ROWS - sample.length).map((row) => row.map(textOf)));
    if (hasValue && sample.length === HEADER_SAMPLE_ROWS) break;
  }
  if (!hasValue) return undefined;
  // Rows of one length, as in the sheet saved as CSV.
  const width = Math.max(...sample.map((row) => row.length));
  return sample.map((row) => Array.from({ length: width }, (_, i) => row[i] ?? ""));
}
