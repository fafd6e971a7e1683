import type { Job } from "../job";
import { TotalRow } from "../layout/total-row";
import { checkLimit, LIMITS, overLimit } from "../limits";
import { chooseConventions } from "../reading/conventions";
import { TableReading } from "../reading/table-reading";
import { Refusal } from "../refusal";
import { ValueColumn, type Value } from "../table/column";
import { writeTable } from "../table/write-table";
import { openText } from "../text/open-text";
import { TextFile, type OnProgress } from "../text/text-file";
import { JsonReader } from "./reader";
import { findShape, skipValue, type Shape } from "./shape";
import { decodeCell, eachCell } from "./values";

const ROWS_PER_BATCH = 500;
const KEY_COLUMN = "_key";
const SCALAR_COLUMN = "value";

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
  const builder = new RowBuilder();
  const table = {
    name: job.input.table,
    headings: builder.headings,
    firstColumnIsKey: isKeyed && shape.hasUniqueKeys,
  };
  const reading = new TableReading<Value>(job, {
    ...table,
    conventions,
    newLiteralColumn: () => new ValueColumn(job),
  });
  const total = new TotalRow(job, reading.columns);
  async function* rows(onProgress: OnProgress): AsyncGenerator<Value[][], void> {
    const reader = new JsonReader(file.pieces(onProgress));
    let batch: Value[][] = [];
    for await (const key of eachRow(reader, shape)) {
      batch.push(await reader.take((json) => builder.build(json, isKeyed ? key : undefined)));
      if (batch.length < ROWS_PER_BATCH) continue;
      yield batch;
      batch = [];
    }
    yield batch;
  }
  const read = conventions.isLiteral ? rows : (onProgress: OnProgress) => total.without(rows(onProgress));
  await writeTable(job, { ...table, reading, read });
}

/** Stops the reader before each row, and gives the row's key if it has one. */
async function* eachRow(reader: JsonReader, shape: Shape): AsyncGenerator<string, void> {
  if (shape.kind === "member") {
    const members = reader.children();
    for (let position = 0; !(await members.next()).done; position++) {
      if (position === shape.position) return yield* reader.children();
      await skipValue(reader);
    }
    return;
  }
  while (await reader.peek()) {
    if (shape.kind === "lines") {
      yield "";
      await reader.skip(",");
    } else {
      // Lists that follow one another are the pages of one table.
      if (shape.kind === "list" && (await reader.peek()) !== "[") throw reader.fault();
      yield* reader.children();
    }
  }
}

/** Gives each key a column, in order of first use. A key that repeats within a row gets another. */
class RowBuilder {
  readonly headings: string[] = [];
  private readonly positionsOfKey = new Map<string, number[]>();

  build(json: string, rowKey: string | undefined): Value[] {
    const row: Value[] = [];
    if (rowKey !== undefined) this.place(row, KEY_COLUMN, rowKey);
    if (json.startsWith("{") || json.startsWith("["))
      eachCell(json, (key, cell) => this.place(row, key, cell));
    else if (json !== "null") this.place(row, SCALAR_COLUMN, decodeCell(json));
    return row;
  }

  private place(row: Value[], key: string, cell: Value): void {
    const positions = this.positionsOfKey.get(key) ?? [];
    let position = positions.find((candidate) => row[candidate] === undefined);
    if (position === undefined) {
      position = this.headings.push(key) - 1;
      checkLimit("columns", this.headings.length);
      this.positionsOfKey.set(key, [...positions, position]);
    }
    row[position] = cell;
  }
}
