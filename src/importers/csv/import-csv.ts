import type { Job } from "../job";
import { writeGrid } from "../layout/write-grid";
import { TextColumn } from "../literal/text-column";
import { claimedFormat, NOT_A_FORMAT } from "../recognise";
import { Refusal } from "../refusal";
import { importText } from "../text/open-text";
import type { TextFile } from "../text/text-file";
import { excerpt } from "../wording";
import { chooseDialect, type Head } from "./dialect";
import { chooseLayout } from "./layout";
import { readRecords, StrayQuote, type Dialect } from "./records";

const HEAD_LENGTH = 512 * 1024;

export function importCsv(job: Job): Promise<void> {
  return importText(job, (file) => importDelimited(job, file));
}

async function importDelimited(job: Job, file: TextFile): Promise<void> {
  const { input, database } = job;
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
