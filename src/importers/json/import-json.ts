import type { Job } from "../job";
import { checkLimit } from "../limits";
import { ValueColumn, type Value } from "../table/column";
import { writeTable } from "../table/write-table";
import { openText } from "../text/open-text";
import { JsonReader } from "./reader";
import { findShape, skipValue, type Shape } from "./shape";
import { decodeCell, eachCell } from "./values";

const ROWS_PER_BATCH = 500;
const KEY_COLUMN = "_key";
const SCALAR_COLUMN = "value";

export async function importJson(job: Job): Promise<void> {
  const file = await openText(job);
  const shape = await findShape(job, new JsonReader(file.pieces()));
  const isKeyed = shape.kind === "keyed";
  if (isKeyed && !shape.hasUniqueKeys) job.note(`Some keys repeat, so ${KEY_COLUMN} is not a primary key.`);
  const builder = new RowBuilder();
  await writeTable(job, {
    name: job.input.table,
    headings: builder.headings,
    firstColumnIsKey: isKeyed && shape.hasUniqueKeys,
    newColumn: () => new ValueColumn(job),
    async *read(onProgress) {
      const reader = new JsonReader(file.pieces(onProgress));
      let batch: Value[][] = [];
      for await (const key of eachRow(reader, shape)) {
        batch.push(await reader.take((json) => builder.build(json, isKeyed ? key : undefined)));
        if (batch.length < ROWS_PER_BATCH) continue;
        yield batch;
        batch = [];
      }
      yield batch;
    },
  });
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
