import type { Job } from "../job";
import { chooseHeader, type Header } from "../layout/header";
import { writeGrid } from "../layout/write-grid";
import { chooseNumberStyle, type NumberStyle } from "../literal/decimal-mark";
import { TextColumn } from "../literal/text-column";
import { chooseConventions, type Conventions } from "../reading/conventions";
import { claimedFormat, NOT_A_FORMAT } from "../recognise";
import { Refusal } from "../refusal";
import { PREVIEW_ROWS, sendPreview } from "../table/preview";
import { importText } from "../text/open-text";
import type { TextFile } from "../text/text-file";
import { excerpt } from "../wording";
import { chooseDialect, type Head } from "./dialect";
import { parseRecords, readRecords, StrayQuote, type Dialect } from "./records";

const HEAD_LENGTH = 512 * 1024;
const PREVIEW_LENGTH = 24 * 1024;

export function importCsv(job: Job): Promise<void> {
  return importText(job, (file) => importDelimited(job, file));
}

async function importDelimited(job: Job, file: TextFile): Promise<void> {
  const { input, database } = job;
  if (job.onPreview) previewFrom(job, await file.head(1));
  const head = await file.head(HEAD_LENGTH);
  const { dialect, quotes, isEvidentTable } = chooseDialect(job, head);
  if (!isEvidentTable && claimedFormat(input) !== "csv" && !input.choices.delimiter) {
    chooseLayout(job, head, dialect);
    throw new Refusal(
      `${NOT_A_FORMAT} It is text that starts ${excerpt(head.text)}. If it is a table, choose its delimiter.`,
    );
  }

  const undo = job.checkpoint();
  try {
    await database.transaction(() => importRows(job, file, head, dialect));
  } catch (error) {
    // Many programs that write tabs never quote, so a quote there may be part of the value.
    if (!(error instanceof StrayQuote) || dialect.delimiter !== "\t" || input.choices.quotes) throw error;
    undo();
    quotes.value = "none";
    quotes.doubt = `Row ${error.row} has an unpaired quote, at ${error.example}, so all quotes were kept.`;
    await importRows(job, file, head, { ...dialect, quoting: "none" });
  }
}

/** Judges the layout from only a little of the file, which is quicker, and reports nothing of that. */
function previewFrom(job: Job, { text }: Head): void {
  const head = { text: text.slice(0, PREVIEW_LENGTH), isWhole: false };
  const undo = job.checkpoint();
  try {
    const { dialect, isEvidentTable } = chooseDialect(job, head);
    const { headings, rowsAbove } = chooseLayout(job, head, dialect).header;
    const rows = parseRecords(head.text, dialect, false).rows.slice(rowsAbove);
    if (isEvidentTable && rows.length >= PREVIEW_ROWS) sendPreview(job, headings, rows);
  } catch (error) {
    // What is wrong is for the import itself to say.
    if (!(error instanceof Refusal || error instanceof StrayQuote)) throw error;
  } finally {
    undo();
  }
}

interface Layout {
  conventions: Conventions;
  header: Header;
  /** Only where the cells are taken literally. */
  style?: NumberStyle;
}

function chooseLayout(job: Job, head: Head, dialect: Dialect): Layout {
  const { delimiter } = dialect;
  const { rows } = parseRecords(head.text, dialect, head.isWhole);
  const form = delimiter.startsWith(",") ? "commas" : delimiter === ";" ? "semicolons" : "other-delimiter";
  const conventions = chooseConventions(job, form);
  const header = chooseHeader(job, rows, conventions);
  if (!conventions.isLiteral) return { conventions, header };
  return { conventions, header, style: chooseNumberStyle(job, rows.slice(header.rowsAbove), delimiter) };
}

async function importRows(job: Job, file: TextFile, head: Head, dialect: Dialect): Promise<void> {
  const { conventions, header, style } = chooseLayout(job, head, dialect);
  const literal: TextColumn[] = [];
  await writeGrid<string>(job, {
    name: job.input.table,
    conventions,
    header,
    newLiteralColumn: style && (() => literal[literal.push(new TextColumn(style)) - 1]!),
    read: (onProgress) => readRecords(file.pieces(onProgress), dialect),
  });
  const example = literal.find((column) => column.groupedExample && column.type !== "TEXT")?.groupedExample;
  if (example) job.note(`Dropped the thousands separators from numbers such as ${excerpt(example)}.`);
}
