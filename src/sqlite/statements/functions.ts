import { messageOf } from "../../common/errors";
import { SQLITE, TYPE, type Engine } from "../engines/engine";
import type { Pointer } from "../engines/heap";
import type { SqlValue } from "../values";

/** One run of an aggregate. */
export interface Accumulator {
  step(values: SqlValue[]): void;
  result(): SqlValue;
}

/** A SQL function or aggregate, of any number of arguments. What it throws becomes the statement's error. */
export type SqlFunction = { name: string } & (
  { call(values: SqlValue[]): SqlValue } | { start(): Accumulator }
);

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
      const values = Array.from({ length: count }, (_, i) => readValue(engine, heap.pointerAt(list + 4 * i)));
      guarded(context, () => use(context, values));
    });

  let [scalar, step, final] = [0, 0, 0];
  if ("call" in definition) {
    scalar = withArguments((context, values) => setResult(engine, context, definition.call(values)));
  } else {
    // SQLite gives each group some memory, whose address serves as its name.
    const runs = new Map<Pointer, Accumulator>();
    step = withArguments((context, values) => {
      const group = api.aggregate_context(context, 1);
      if (!runs.has(group)) runs.set(group, definition.start());
      runs.get(group)!.step(values);
    });
    final = engine.addCallback(1, (context) => {
      const group = api.aggregate_context(context, 1);
      guarded(context, () => setResult(engine, context, (runs.get(group) ?? definition.start()).result()));
      runs.delete(group);
    });
  }
  heap.lend(definition.name, (name) =>
    api.create_function_v2(db, name, -1, SQLITE.UTF8, 0, scalar, step, final, 0),
  );
  return [scalar, step, final].filter(Boolean);
}

function readValue({ api, heap }: Engine, value: Pointer): SqlValue {
  const type = api.value_type(value);
  if (type === TYPE.NULL) return null;
  if (type === TYPE.REAL) return api.value_double(value);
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
