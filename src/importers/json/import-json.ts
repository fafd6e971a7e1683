import type { Job } from "../job";
import { TotalRow } from "../layout/total-row";
import { LIMITS, overLimit } from "../limits";
import { chooseConventions } from "../reading/conventions";
import { TableReading } from "../reading/table-reading";
import { Refusal } from "../refusal";
import { ValueColumn, type Value } from "../table/column";
import { writeTable } from "../table/write-table";
import { openText } from "../text/open-text";
import { TextFile, type OnProgress } from "../text/text-file";
import { JsonReader } from "./reader";
import { JsonRows, KEY_COLUMN } from "./rows";
import { findShape } from "./shape";

export async function importJson(job: Job): Promise<void> {
  const file = await openText(job);
  const undo = job.checkpoint();
  try {
    await job.database.transaction(() => importRows(job, file));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (job.input.blob.size > LIMITS.commentedJsonBytes) {
      throw /: “(\/[/*]|`)/.test(error.message) ? overLimit("commentedJsonBytes") : error;
    }
    const { text: whole } = await file.head(Infinity);
    const { text, notes } = (await import("./relax")).relax(whole);
    if (text === whole) throw error;
    undo();
    for (const note of notes) job.note(note);
    await importRows(job, new TextFile(new Blob([text]), "utf-8"));
  }
}

async function importRows(job: Job, file: TextFile): Promise<void> {
  const shape = await findShape(job, new JsonReader(file.pieces()));
  const isKeyed = shape.kind === "keyed";
  if (isKeyed && !shape.hasUniqueKeys) job.note(`Some keys repeat, so ${KEY_COLUMN} is not a primary key.`);
  const conventions = chooseConventions(job, "json");
  const rows = new JsonRows(file, shape);
  const table = {
    name: job.input.table,
    headings: rows.headings,
    firstColumnIsKey: isKeyed && shape.hasUniqueKeys,
  };
  const reading = new TableReading<Value>(job, {
    ...table,
    conventions,
    newLiteralColumn: () => new ValueColumn(job),
  });
  const total = new TotalRow(job, reading.columns);
  const read = (onProgress: OnProgress): AsyncIterable<Value[][]> =>
    conventions.isLiteral ? rows.read(onProgress) : total.without(rows.read(onProgress));
  await writeTable(job, { ...table, reading, read });
}
