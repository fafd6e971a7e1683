import type { Arithmetic, Computation, StoredColumn } from "../column";
import { ColumnBuilder } from "../filling/column-builder";
import { codeAt, eachRow } from "../filling/from-sql";
import type { StoredTable } from "../stored-table";
import type { Steps } from "../work";
import { addArithmetic } from "./arithmetic";

// The ways to work a column out row by row. Each gives undefined if the result cannot be held.

type Computing = Steps<StoredColumn | undefined>;

const ARITHMETIC_ROWS_PER_STEP = 50_000;
const ASKED_ROWS_PER_STEP = 8000;
/** A prime, so that combinations spread evenly. */
const MOST_REMEMBERED = 2 ** 20 - 3;

export const newBuilder = (): ColumnBuilder =>
  new ColumnBuilder({ name: "derived", affinity: "BLOB", collation: "BINARY" });

const isTooLarge = ({ store }: StoredTable, builder: ColumnBuilder): boolean =>
  builder.hasLongValue || builder.heldBytes > store.columns.mostBytes / 2;

/** @param addRows Returns false to give up. */
function* inRuns(
  table: StoredTable,
  length: number,
  addRows: (builder: ColumnBuilder, from: number, to: number) => boolean,
): Generator<void, StoredColumn | undefined> {
  const [builder, { count }] = [newBuilder(), table.rowids];
  for (let from = 0; from < count; from += length) {
    if (!addRows(builder, from, Math.min(from + length, count)) || isTooLarge(table, builder))
      return undefined;
    yield;
  }
  return yield* builder.finish(table.judge);
}

export function byArithmetic(
  table: StoredTable,
  arithmetic: Arithmetic,
  columns: ReadonlyMap<string, StoredColumn>,
): Computing {
  return inRuns(table, ARITHMETIC_ROWS_PER_STEP, (builder, from, to) =>
    addArithmetic(builder, arithmetic, columns, from, to),
  );
}

/** SQLite is asked about each combination of the inputs' values. The table is not read. */
export function fromInputs(
  table: StoredTable,
  { inputs, overInputs }: Computation,
  columns: StoredColumn[],
): Computing {
  const combinations = combinationsOf(columns);
  // Each slot has the latest combination that fell into it, and its result's code. NaN equals none.
  const slots = Math.min(combinations, MOST_REMEMBERED);
  const [asked, results] = [new Float64Array(slots).fill(NaN), new Uint32Array(slots)];
  const canNumber = Number.isSafeInteger(combinations);
  return inRuns(table, ASKED_ROWS_PER_STEP, (builder, from, to) =>
    table.judge.evaluatingRows(table.spec.name, inputs, overInputs!, {}, (evaluate) => {
      const ask = (row: number): number =>
        builder.codeOf(evaluate(columns.map(({ values, codes }) => values.value(codes[row]!))));
      for (let row = from; row < to; row++) {
        let combination = 0;
        for (const { values, codes } of columns) combination = combination * values.size + codes[row]!;
        const slot = canNumber ? combination % slots : 0;
        if (!canNumber || asked[slot] !== combination) results[slot] = ask(row);
        asked[slot] = combination;
        builder.add(results[slot]!);
      }
      return true;
    }),
  );
}

export const combinationsOf = (columns: StoredColumn[]): number =>
  columns.reduce((count, { values }) => count * values.size, 1);

/** SQLite works it out as it reads the table. */
export async function* inPlace(
  table: StoredTable,
  sql: string,
): AsyncGenerator<void, StoredColumn | undefined> {
  const builder = newBuilder();
  const steps = eachRow(
    table.spec,
    table.store.options.stepRows,
    () => [sql],
    {},
    (row) => builder.add(codeAt(row, 0, builder)),
  );
  while (!(await steps.next()).done) {
    if (isTooLarge(table, builder)) return undefined;
    yield;
  }
  return yield* builder.finish(table.judge);
}
