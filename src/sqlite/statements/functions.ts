import { messageOf } from "../../common/errors";
import { SQLITE, TYPE, type Engine } from "../engines/engine";
import type { Pointer } from "../engines/heap";
import type { SqlValue } from "../values";

/** One run of an aggregate. */
export interface Accumulator {
  step(values: SqlValue[]): void;
  /** Takes back the oldest step. With it, the aggregate is a window function too. */
  undo?(values: SqlValue[]): void;
  result(): SqlValue;
}

/** A SQL function or aggregate. What it throws becomes the statement's error. */
export type SqlFunction = {
  name: string;
  /** Without it, any number of arguments. */
  arity?: number;
  /** Its result depends on its arguments alone, so an index or a generated column may use it. */
  isPure?: boolean;
} & (
  | { call(values: SqlValue[]): SqlValue }
  | { start(): Accumulator }
  /** A test that reads its arguments from SQLite's memory, for speed. */
  | { inPlace(engine: Engine): (count: number, values: Pointer) => boolean }
);

/** A plugin's function takes the place of the library's of the same name. */
export function withLibrary(library: readonly SqlFunction[], own: readonly SqlFunction[]): SqlFunction[] {
  const taken = own.map(({ name }) => name.toLowerCase());
  return [...library.filter(({ name }) => !taken.includes(name.toLowerCase())), ...own];
}

/** Returns the callbacks to release once the database is closed. */
export function defineFunction(engine: Engine, db: Pointer, definition: SqlFunction): Pointer[] {
  const { api, heap } = engine;
  // An exception must not unwind SQLite.
  const guarded = (context: Pointer, work: () => void): void => {
    try {
      work();
    } catch (error) {
      heap.lend(messageOf(error), (text, length) => api.result_error(context, text, length));
    }
  };
  const withArguments = (use: (context: Pointer, values: SqlValue[]) => void): Pointer =>
    engine.addCallback(3, (context, count, list) => {
      const values: SqlValue[] = [];
      for (let i = 0; i < count; i++) values.push(readValue(engine, heap.pointerAt(list + 4 * i)));
      guarded(context, () => use(context, values));
    });

  const { name, arity = -1, isPure } = definition;
  const flags = SQLITE.UTF8 | (isPure ? SQLITE.DETERMINISTIC : 0);
  const create = (scalar: Pointer, step: Pointer, final: Pointer): number =>
    heap.lend(name, (text) => api.create_function_v2(db, text, arity, flags, 0, scalar, step, final, 0));
  if ("inPlace" in definition) {
    const test = definition.inPlace(engine);
    const scalar = engine.addCallback(3, (context, count, list) =>
      guarded(context, () => api.result_int(context, Number(test(count, list)))),
    );
    create(scalar, 0, 0);
    return [scalar];
  }
  if ("call" in definition) {
    const scalar = withArguments((context, values) => setResult(engine, context, definition.call(values)));
    create(scalar, 0, 0);
    return [scalar];
  }

  // SQLite gives each group some memory, whose address serves as its name.
  const runs = new Map<Pointer, Accumulator>();
  const runOf = (context: Pointer): Accumulator => {
    const group = api.aggregate_context(context, 1);
    if (!runs.has(group)) runs.set(group, definition.start());
    return runs.get(group)!;
  };
  const answer = (context: Pointer): void =>
    guarded(context, () => setResult(engine, context, runOf(context).result()));
  const step = withArguments((context, values) => runOf(context).step(values));
  const final = engine.addCallback(1, (context) => {
    answer(context);
    runs.delete(api.aggregate_context(context, 1));
  });
  if (!api.create_window_function || !isPure || !definition.start().undo) {
    create(0, step, final);
    return [step, final];
  }
  const value = engine.addCallback(1, answer);
  const undo = withArguments((context, values) => runOf(context).undo!(values));
  heap.lend(name, (text) =>
    api.create_window_function!(db, text, arity, flags, 0, step, final, value, undo, 0),
  );
  return [step, final, value, undo];
}

function readValue({ api, heap }: Engine, value: Pointer): SqlValue {
  const type = api.value_type(value);
  if (type === TYPE.NULL) return null;
  if (type === TYPE.REAL) return api.value_double(value);
  if (type === TYPE.INTEGER) {
    const rounded = api.value_double(value);
    if (Number.isSafeInteger(rounded)) return BigInt(rounded);
  }
  const start = type === TYPE.BLOB ? api.value_blob(value) : api.value_text(value);
  const length = api.value_bytes(value);
  if (type === TYPE.BLOB) return heap.bytes.slice(start, start + length);
  return type === TYPE.INTEGER ? BigInt(heap.text(start, length)) : heap.text(start, length);
}

function setResult({ api, heap }: Engine, context: Pointer, value: SqlValue): void {
  if (value === null) return;
  if (typeof value === "bigint") return api.result_int64(context, value);
  if (typeof value === "number") return api.result_double(context, value);
  heap.lend(value, (data, length) =>
    api[typeof value === "string" ? "result_text" : "result_blob"](context, data, length, SQLITE.TRANSIENT),
  );
}
