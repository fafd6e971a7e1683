import type { Pointer } from "../engines/heap";
import type { Handle } from "../statements/handle";
import { quoteName } from "../sql-text";
import type { Statement } from "../statements/statement";
import type { SqlValue } from "../values";

const VALUES_PER_STATEMENT = 500;
const ARENA_BYTES = 1024 ** 2;
const MAX_BYTES_PER_CHARACTER = 3;
const LONGEST_TEXT_COPIED_BY_HAND = 64;
const SQLITE_STATIC = 0;
const encoder = new TextEncoder();

/** Inserts many rows with each statement, and binds text from one reused piece of the heap. */
export class BulkInsert {
  private readonly rowsPerStatement: number;
  private readonly manyRows: Statement;
  private readonly oneRow: Statement;
  private readonly arena: Pointer;
  private arenaUsed = 0;

  constructor(
    handle: Handle,
    table: string,
    private readonly width: number,
  ) {
    const tuple = `(${Array<string>(width).fill("?").join()})`;
    // OR FAIL spares SQLite a journal for each statement. The caller's transaction undoes a failure.
    const prepare = (rows: number): Statement =>
      handle.prepare(
        `insert or fail into ${quoteName(table)} values ${Array<string>(rows).fill(tuple).join()}`,
      );
    this.rowsPerStatement = Math.ceil(VALUES_PER_STATEMENT / width);
    this.manyRows = prepare(this.rowsPerStatement);
    this.oneRow = prepare(1);
    this.arena = handle.engine.heap.allocate(ARENA_BYTES);
  }

  insert<T>(rows: readonly T[], valueOf: (row: T, column: number) => SqlValue): void {
    for (let next = 0; next < rows.length;) {
      const count = rows.length - next >= this.rowsPerStatement ? this.rowsPerStatement : 1;
      const statement = count === 1 ? this.oneRow : this.manyRows;
      this.arenaUsed = 0;
      for (let index = 1, end = next + count; next < end; next++) {
        const row = rows[next]!;
        for (let column = 0; column < this.width; column++)
          this.bind(statement, index++, valueOf(row, column));
      }
      statement.step();
      statement.reset();
    }
  }

  close(): void {
    this.manyRows.finalize();
    this.oneRow.finalize();
    this.oneRow.heap.free(this.arena);
  }

  private bind(statement: Statement, index: number, value: SqlValue): void {
    const { api, heap, pointer } = statement;
    if (typeof value === "number") {
      api.bind_double(pointer, index, value);
    } else if (
      typeof value === "string" &&
      this.arenaUsed + value.length * MAX_BYTES_PER_CHARACTER <= ARENA_BYTES
    ) {
      const start = this.arena + this.arenaUsed;
      const length = writeText(value, heap.bytes, start);
      this.arenaUsed += length;
      api.bind_text(pointer, index, start, length, SQLITE_STATIC);
    } else {
      statement.bind(index, value);
    }
  }
}

/** Returns the number of bytes written. For short ASCII, a loop is quicker than a call to the encoder. */
function writeText(text: string, bytes: Uint8Array, start: number): number {
  if (text.length <= LONGEST_TEXT_COPIED_BY_HAND) {
    let allBits = 0;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      bytes[start + i] = code;
      allBits |= code;
    }
    if (allBits < 0x80) return text.length;
  }
  return encoder.encodeInto(text, bytes.subarray(start, start + text.length * MAX_BYTES_PER_CHARACTER))
    .written;
}
