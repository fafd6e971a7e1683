import { SQLITE, TYPE, type CApi, type Engine } from "../engines/engine";
import type { Heap, Pointer } from "../engines/heap";
import type { Params, Row, SqlValue } from "../values";

/** A compiled statement. It goes to the C API, since neither build's wrapper keeps every value exact. */
export class Statement {
  readonly api: CApi;
  readonly heap: Heap;
  readonly columns: string[];

  /** @param check Throws the database's error for a code that is not SQLITE_OK. */
  constructor(
    engine: Engine,
    readonly pointer: Pointer,
    private readonly check: (code: number) => void,
  ) {
    this.api = engine.api;
    this.heap = engine.heap;
    this.columns = Array.from({ length: this.api.column_count(pointer) }, (_, column) =>
      this.heap.text(this.api.column_name(pointer, column)),
    );
  }

  /** Binds the parameters that the statement names, and ignores the others. */
  bindNamed(params: Params): void {
    for (const [name, value] of Object.entries(params)) {
      const index = this.heap.lend(`:${name}`, (text) => this.api.bind_parameter_index(this.pointer, text));
      if (index) this.bind(index, value);
    }
  }

  /** @param index From 1. */
  bind(index: number, value: SqlValue): void {
    const { api, heap, pointer } = this;
    if (typeof value === "bigint") return this.check(api.bind_int64(pointer, index, value));
    // sql.js exports no bind_null. SQLite stores NaN as NULL.
    if (value === null || typeof value === "number") {
      return this.check(api.bind_double(pointer, index, value ?? NaN));
    }
    const bindBytes = typeof value === "string" ? api.bind_text : api.bind_blob;
    this.check(heap.lend(value, (data, length) => bindBytes(pointer, index, data, length, SQLITE.TRANSIENT)));
  }

  /** Binds the parameters in their order. */
  bindAll(values: Row): void {
    values.forEach((value, i) => this.bind(i + 1, value));
  }

  /** Runs it for its effect, and leaves it ready to run again. */
  runWith(values: Row): void {
    this.bindAll(values);
    this.step();
    this.reset();
  }

  remainingRows(): Row[] {
    const rows: Row[] = [];
    while (this.step()) rows.push(this.row());
    return rows;
  }

  /** Moves to the next row, and returns whether there is one. */
  step(): boolean {
    const code = this.api.step(this.pointer);
    if (code !== SQLITE.ROW && code !== SQLITE.DONE) this.check(code);
    return code === SQLITE.ROW;
  }

  row(): Row {
    return this.columns.map((_, column) => this.value(column));
  }

  value(column: number): SqlValue {
    const { api, heap, pointer } = this;
    switch (api.column_type(pointer, column)) {
      case TYPE.INTEGER: {
        // sql.js exports no column_int64, so an integer that a double cannot hold is read as text.
        const rounded = api.column_double(pointer, column);
        return BigInt(Number.isSafeInteger(rounded) ? rounded : this.text(column));
      }
      case TYPE.REAL:
        return api.column_double(pointer, column);
      case TYPE.TEXT:
        return this.text(column);
      case TYPE.BLOB: {
        const start = api.column_blob(pointer, column);
        const length = api.column_bytes(pointer, column);
        return heap.bytes.slice(start, start + length);
      }
      default:
        return null;
    }
  }

  reset(): void {
    this.api.reset(this.pointer);
  }

  finalize(): void {
    this.api.finalize(this.pointer);
  }

  private text(column: number): string {
    const start = this.api.column_text(this.pointer, column);
    return this.heap.text(start, this.api.column_bytes(this.pointer, column));
  }
}
