import type { Job } from "../job";
import { checkLimit } from "../limits";
import { claimedFormat, NOT_A_FORMAT } from "../recognise";
import { Refusal } from "../refusal";
import { GridBody } from "../table/grid-body";
import { chooseHeader, type Header } from "../table/header";
import { writeTable } from "../table/write-table";
import { openText } from "../text/open-text";
import type { TextFile } from "../text/text-file";
import { excerpt } from "../wording";
import { chooseNumberStyle, type NumberStyle } from "./decimal-mark";
import { chooseDialect, type Head } from "./dialect";
import { parseRecords, readRecords, StrayQuote, type Dialect } from "./records";
import { TextColumn } from "./text-column";

const HEAD_LENGTH = 512 * 1024;

export async function importCsv(job: Job): Promise<void> {
  const { input, report, database } = job;
  const file = await openText(job);
  const head = await file.head(HEAD_LENGTH);
  const { dialect, quotes, isEvidentTable } = chooseDialect(job, head);
  if (!isEvidentTable && claimedFormat(input) !== "csv" && !input.choices.delimiter) {
    chooseLayout(job, head, dialect);
    throw new Refusal(
      `${NOT_A_FORMAT} It is text that starts ${excerpt(head.text)}. If it is a table, choose its delimiter.`,
    );
  }

  const [choiceCount, noteCount] = [report.choices.length, report.notes.length];
  try {
    await database.transaction(() => importRows(job, file, head, dialect));
  } catch (error) {
    // Many programs that write tabs never quote, so a quote there may be part of the value.
    if (!(error instanceof StrayQuote) || dialect.delimiter !== "\t" || input.choices.quotes) throw error;
    report.choices.length = choiceCount;
    report.notes.length = noteCount;
    job.rows = 0;
    quotes.value = "none";
    quotes.doubt = `Row ${error.row} has an unpaired quote, at ${error.example}, so all quotes were kept.`;
    await importRows(job, file, head, { ...dialect, quoting: "none" });
  }
}

function chooseLayout(job: Job, head: Head, dialect: Dialect): { header: Header; style: NumberStyle } {
  const { rows } = parseRecords(head.text, dialect, head.isWhole);
  const header = chooseHeader(job, rows);
  return { header, style: chooseNumberStyle(job, rows.slice(header.rowsAbove), dialect.delimiter) };
}

async function importRows(job: Job, file: TextFile, head: Head, dialect: Dialect): Promise<void> {
  const { header, style } = chooseLayout(job, head, dialect);
  checkLimit("columns", header.headings.length);
  const columns: TextColumn[] = [];
  await writeTable(job, {
    name: job.input.table,
    headings: header.headings,
    dropsBlankColumns: true,
    newColumn() {
      columns.push(new TextColumn(style));
      return columns.at(-1)!;
    },
    async *read(onProgress) {
      const body = new GridBody<string>(header, (cell) => cell ?? "", true);
      for await (const rows of readRecords(file.pieces(onProgress), dialect)) yield body.keepData(rows);
      for (const note of body.notes()) job.note(note);
    },
  });
  const example = columns.find((column) => column.groupedExample && column.type !== "TEXT")?.groupedExample;
  if (example) job.note(`Dropped the thousands separators from numbers such as ${excerpt(example)}.`);
}
