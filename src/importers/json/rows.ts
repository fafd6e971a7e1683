import { checkLimit } from "../limits";
import { textOf, type Value } from "../table/column";
import type { OnProgress, TextFile } from "../text/text-file";
import { keyOf } from "./candidates";
import { JsonReader } from "./reader";
import type { Shape } from "./shape";
import { descend, survey, type Outline } from "./survey";
import { decodeCell, eachCell } from "./values";

export const KEY_COLUMN = "_key";
const SCALAR_COLUMN = "value";
const ROWS_PER_BATCH = 500;

/** Reads the rows of a shape, and gives each key a column in order of first use. */
export class JsonRows {
  readonly headings: string[] = [];
  private readonly positionsOfKey = new Map<string, number[]>();

  constructor(
    private readonly file: TextFile,
    private readonly shape: Shape,
  ) {}

  async *read(onProgress: OnProgress): AsyncGenerator<Value[][], void> {
    const { shape } = this;
    const columns = await this.readColumns(shape.columns ?? []);
    const start = (position: number): Value[] => {
      const row: Value[] = [];
      for (const { key, cells } of columns) this.place(row, key, cells[position] ?? null);
      return row;
    };
    // The columns are named even if there is no row.
    const named = start(0);
    for (const name of shape.names ?? []) this.place(named, name, null);

    let batch: Value[][] = [];
    if (shape.kind === "columns") {
      for (let position = 0; position < columns[0]!.cells.length; position++)
        if (batch.push(start(position)) === ROWS_PER_BATCH) yield batch.splice(0);
      yield batch;
      return;
    }
    const reader = new JsonReader(this.file.pieces(onProgress));
    let position = 0;
    for await (const key of eachRow(reader, shape)) {
      const row = await reader.take((json) => this.fill(start(position), json, key));
      if (position++ === 0 && shape.startsWithNames) continue;
      if (batch.push(row) < ROWS_PER_BATCH) continue;
      yield batch;
      batch = [];
    }
    yield batch;
  }

  /** They are held whole, since a row needs an item of each. All are in one object. */
  private async readColumns(lists: Outline[]): Promise<{ key: string; cells: Value[] }[]> {
    if (lists.length === 0) return [];
    const reader = new JsonReader(this.file.pieces());
    await descend(reader, lists[0]!.positions.slice(0, -1));
    const columns = [];
    for (let position = 0, members = reader.children(); !(await members.next()).done; position++) {
      const list = lists.find(({ positions }) => positions.at(-1) === position);
      if (!list) {
        await survey(reader);
        continue;
      }
      const cells: Value[] = [];
      for (const items = reader.children(); !(await items.next()).done;)
        cells.push(await reader.take(decodeCell));
      const onlyCounts = this.shape.kind === "list" && cells.every((cell, i) => textOf(cell) === String(i));
      if (!onlyCounts) columns.push({ key: keyOf(list), cells });
    }
    return columns;
  }

  private fill(row: Value[], json: string, rowKey: string): Value[] {
    const { kind, names } = this.shape;
    if (kind === "keyed") this.place(row, KEY_COLUMN, rowKey);
    let position = 0;
    if (json.startsWith("{")) eachCell(json, (key, cell) => this.place(row, key, cell));
    else if (json.startsWith("["))
      eachCell(json, (key, cell) => this.place(row, names?.[position++] ?? key, cell));
    else if (json !== "null") this.place(row, SCALAR_COLUMN, decodeCell(json));
    return row;
  }

  /** A key that repeats within a row gets another column. */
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

/** Stops the reader before each row, and gives the row's key if it has one. */
async function* eachRow(reader: JsonReader, shape: Shape): AsyncGenerator<string, void> {
  if (shape.positions.length > 0) {
    await descend(reader, shape.positions);
    return yield* reader.children();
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
