import type { Heap, Pointer } from "./heap";
import type { EngineFile } from "./mounted-file";

/** The part of SQLite's C API that both builds export, without the `sqlite3_` prefix. */
export interface CApi {
  prepare_v2(db: Pointer, sql: Pointer, bytes: number, statementOut: Pointer, tailOut: Pointer): number;
  exec(db: Pointer, sql: Pointer, callback: 0, argument: 0, errorOut: 0): number;
  step(statement: Pointer): number;
  reset(statement: Pointer): number;
  finalize(statement: Pointer): number;
  close_v2(db: Pointer): number;
  errmsg(db: Pointer): Pointer;
  clear_bindings(statement: Pointer): number;
  bind_parameter_index(statement: Pointer, name: Pointer): number;
  bind_int64(statement: Pointer, index: number, value: bigint): number;
  bind_double(statement: Pointer, index: number, value: number): number;
  bind_text(statement: Pointer, index: number, text: Pointer, bytes: number, destructor: number): number;
  bind_blob(statement: Pointer, index: number, blob: Pointer, bytes: number, destructor: number): number;
  column_count(statement: Pointer): number;
  column_name(statement: Pointer, column: number): Pointer;
  column_type(statement: Pointer, column: number): number;
  column_double(statement: Pointer, column: number): number;
  column_text(statement: Pointer, column: number): Pointer;
  column_blob(statement: Pointer, column: number): Pointer;
  column_bytes(statement: Pointer, column: number): number;
  create_function_v2(
    db: Pointer,
    name: Pointer,
    arity: number,
    flags: number,
    userData: 0,
    scalar: Pointer,
    step: Pointer,
    final: Pointer,
    destroy: 0,
  ): number;
  /** Only in SQLite's own build. */
  create_window_function?(
    db: Pointer,
    name: Pointer,
    arity: number,
    flags: number,
    userData: 0,
    ...callbacks: [step: Pointer, final: Pointer, value: Pointer, inverse: Pointer, destroy: 0]
  ): number;
  aggregate_context(context: Pointer, bytes: number): Pointer;
  value_type(value: Pointer): number;
  value_double(value: Pointer): number;
  value_blob(value: Pointer): Pointer;
  value_text(value: Pointer): Pointer;
  value_bytes(value: Pointer): number;
  result_int(context: Pointer, value: number): void;
  result_int64(context: Pointer, value: bigint): void;
  result_double(context: Pointer, value: number): void;
  result_error(context: Pointer, text: Pointer, bytes: number): void;
  result_blob(context: Pointer, blob: Pointer, bytes: number, destructor: number): void;
  result_text(context: Pointer, text: Pointer, bytes: number, destructor: number): void;
}

// prettier-ignore
const C_API_NAMES: (keyof CApi)[] = [
  "prepare_v2", "exec", "step", "reset", "finalize", "close_v2", "errmsg", "clear_bindings",
  "bind_parameter_index", "bind_int64", "bind_double", "bind_text", "bind_blob", "column_count",
  "column_name", "column_type", "column_double", "column_text", "column_blob", "column_bytes",
  "create_function_v2", "value_text", "value_bytes", "result_text", "aggregate_context", "value_type",
  "value_double", "value_blob", "result_int64", "result_double", "result_error", "result_blob",
  "create_window_function", "result_int",
];

export function pickCApi(exports: object, prefix: string): CApi {
  const entries = C_API_NAMES.map((name): unknown[] => [name, Reflect.get(exports, prefix + name)]);
  return Object.fromEntries(entries) as CApi;
}

export const SQLITE = { OK: 0, ROW: 100, DONE: 101, UTF8: 1, DETERMINISTIC: 0x800, TRANSIENT: -1 } as const;
export const TYPE = { INTEGER: 1, REAL: 2, TEXT: 3, BLOB: 4, NULL: 5 } as const;

/** A database in memory that can be written. */
export interface WritableHandle {
  db: Pointer;
  /** The bytes of the database file. */
  serialize(): Uint8Array<ArrayBuffer>;
  close(): void;
}

/** One build of SQLite. */
export interface Engine {
  readonly api: CApi;
  readonly heap: Heap;
  /** Makes a file visible to this engine, and returns the path by which to open or attach it. */
  mount(file: EngineFile, journal?: EngineFile): string;
  unmount(path: string): void;
  /** Opens a mounted path, or `:memory:`. */
  open(path: string): Pointer;
  openWritable(initial?: Uint8Array): WritableHandle;
  /** The same, but kept in `file`. Only sql.js has it. */
  openOver?(file: EngineFile): WritableHandle;
  /** Returns a C pointer to a function that takes `arity` 32-bit arguments and returns nothing. */
  addCallback(arity: 1 | 3, callback: (context: Pointer, count: number, values: Pointer) => void): Pointer;
  /** Asks `shouldStop` after each so many instructions of any statement. Returns the callback, for removal. */
  onProgress(db: Pointer, instructions: number, shouldStop: () => boolean): Pointer;
  removeCallback(callback: Pointer): void;
}
