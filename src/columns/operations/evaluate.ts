import { Budget } from "../../sqlite/budget";
import { quoteName } from "../../sqlite/sql-text";
import type { Params, SqlValue } from "../../sqlite/values";
import type { ColumnSpec, StoredColumn, Trait } from "../column";
import type { Evaluate } from "../judge";
import { inSteps } from "../published/in-steps";
import type { StoredTable } from "../stored-table";
import { CLASS, firstWhere, KIND } from "../values/value-list";

const VALUES_PER_STEP = 3000;
/** Below SQLite's limit on parameters. */
const VALUES_PER_BATCH = 30_000;
/** A value that is kept costs this much of one that SQLite is asked about. */
const COST_OF_KEPT = 0.05;

/** A column, or an expression that reads nothing else of the row. An expression's collation must be BINARY. */
export interface StoreTerm {
  column: ColumnSpec;
  sql?: string;
  trait?: Trait;
}

/** The codes whose values the term gives back unchanged. */
export function keptRange({ values }: StoredColumn, { trait }: StoreTerm): [from: number, to: number] {
  if (trait !== "keeps numbers") return [0, 0];
  const end = values.startOf(CLASS.TEXT);
  const isInfinite = (code: number): boolean =>
    values.kinds[code] === KIND.REAL && !Number.isFinite(values.numbers[code]);
  return [1 + Number(isInfinite(1)), end - Number(isInfinite(end - 1))];
}

/**
 * What a term gives for each of its column's codes.
 * @param encode Numbers the results, with 0 for NULL.
 * @param used By code, whether it needs a result. The others get any.
 */
export async function* evaluateEach(
  table: StoredTable,
  base: StoredColumn,
  term: StoreTerm,
  encode: (result: SqlValue) => number,
  { params = {}, used }: { params?: Params; used?: ArrayLike<number> },
): AsyncGenerator<void, Int32Array> {
  const { values } = base;
  const results = new Int32Array(values.size).fill(-1);
  if (term.trait === "looks up" && term.sql!.includes(" as materialized ")) {
    yield* lookUpInBatches(table, base, term, used, (code, result) => (results[code] = encode(result)));
    return results.map((result) => Math.max(result, 0));
  }
  const [keptFrom, keptTo] = keptRange(base, term);
  const pending = term.trait === "rises" ? risingRuns(base) : [];
  let next = 0;
  const step = (evaluate: Evaluate): void => {
    let asked = 0;
    const resultAt = (code: number): number => {
      if (results[code]! >= 0) return results[code]!;
      const isKept = code >= keptFrom && code < keptTo;
      asked += isKept ? COST_OF_KEPT : 1;
      return (results[code] = encode(isKept ? values.value(code) : evaluate(values.value(code))));
    };
    while (pending.length > 0 && asked < VALUES_PER_STEP) {
      let [first, last] = pending.pop()!;
      while (first < last && used?.[first] === 0) first++;
      while (first < last && used?.[last] === 0) last--;
      if (first === last) continue;
      const middle = (first + last) >>> 1;
      if (resultAt(first) === resultAt(last) && results[first] !== 0)
        results.fill(results[first]!, first, last);
      else if (middle > first) pending.push([middle, last], [first, middle]);
    }
    for (; next < results.length && asked < VALUES_PER_STEP; next++)
      if (results[next]! < 0) results[next] = used?.[next] === 0 ? 0 : resultAt(next);
  };
  for (;;) {
    const lend = (signal?: AbortSignal): Promise<void> => lendEvaluator(table, term, params, step, signal);
    if (term.trait === "looks up" && !table.source.isLocal) yield* inSteps(lend);
    else await lend();
    if (next === results.length) return results;
    yield;
  }
}

/** A lookup that indexes the other table for itself does so in each statement, so each is given many values. */
async function* lookUpInBatches(
  { spec, source }: StoredTable,
  { values }: StoredColumn,
  { column, sql }: StoreTerm,
  used: ArrayLike<number> | undefined,
  take: (code: number, result: SqlValue) => void,
): AsyncGenerator<void, void> {
  for (let next = 0; next < values.size;) {
    const codes: number[] = [];
    for (; next < values.size && codes.length < VALUES_PER_BATCH; next++)
      if (used?.[next] !== 0) codes.push(next);
    if (codes.length === 0) return;
    const query = `with _loupe_values(_loupe_code, ${quoteName(column.name)}) as (values ${codes.map((code) => `(${code}, ?)`).join()})
      select _loupe_code, ${sql} from _loupe_values as ${quoteName(spec.name)}`;
    const run = (signal?: AbortSignal): Promise<void> =>
      spec.connection.run(
        { sql: query, budget: new Budget(Infinity, Infinity, signal), mayRestart: () => true },
        (statement) => {
          codes.forEach((code, i) => statement.bind(i + 1, values.value(code)));
          while (statement.step()) take(Number(statement.value(0)), statement.value(1));
        },
      );
    if (source.isLocal) await run();
    else yield* inSteps(run);
    yield;
  }
}

/** The stretches of times, and of numbers of one type and sign, each as its first and last code. */
function risingRuns({ values }: StoredColumn): [number, number][] {
  const { kinds, size } = values;
  const text = values.startOf(CLASS.TEXT);
  const zero = firstWhere(1, text, (code) => Number(values.value(code)) >= 0);
  const positive = firstWhere(zero, text, (code) => Number(values.value(code)) > 0);
  const runs: [number, number][] = [];
  for (let first = 1, end = 2; end <= size; end++) {
    if (end < size && kinds[end] === kinds[first] && end !== zero && end !== positive) continue;
    if (end - first > 2 && kinds[first]! < KIND.TEXT) runs.push([first, end - 1]);
    first = end;
  }
  return runs;
}

async function lendEvaluator(
  { spec, judge }: StoredTable,
  { column, sql, trait }: StoreTerm,
  params: Params,
  use: (evaluate: Evaluate) => void,
  signal?: AbortSignal,
): Promise<void> {
  if (trait !== "looks up") return judge.evaluating(spec.name, column, sql!, params, use);
  const query = `select ${sql} from (select :_loupe_value as ${quoteName(column.name)}) as ${quoteName(spec.name)}`;
  // A step that stops for a remote page goes on from the value that it had reached.
  const budget = new Budget(Infinity, Infinity, signal);
  await spec.connection.run({ sql: query, params, budget, mayRestart: () => true }, (statement) =>
    use((value) => {
      statement.reset();
      statement.bindNamed({ _loupe_value: value });
      statement.step();
      return statement.value(0);
    }),
  );
}
