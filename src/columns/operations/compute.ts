import type { Arithmetic, Computation, StoredColumn } from "../column";
import { ColumnBuilder } from "../filling/column-builder";
import { codeAt, eachRow } from "../filling/from-sql";
import type { StoredTable } from "../stored-table";
import type { Steps } from "../work";
import { addArithmetic } from "./arithmetic";

// The ways to work a column out row by row. Each gives undefined if the result cannot be held.

type Computing = Steps<StoredColumn | undefined>;

const ARITHMETIC_ROWS_PER_STEP = 50_000;
const ASKED_ROWS_PER_STEP = 4000;
const MOST_REMEMBERED = 2 ** 18;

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
  const canNumber = Number.isSafeInteger(columns.reduce((count, { values }) => count * values.size, 1));
  const known = new Map<number, number>();
  return inRuns(table, ASKED_ROWS_PER_STEP, (builder, from, to) =>
    table.judge.evaluatingRows(table.spec.name, inputs, overInputs!, {}, (evaluate) => {
      for (let row = from; row < to; row++) {
        const combination = columns.reduce((sum, { values, codes }) => sum * values.size + codes[row]!, 0);
        const code =
          known.get(combination) ??
          builder.codeOf(evaluate(columns.map(({ values, codes }) => values.value(codes[row]!))));
        if (canNumber && known.size < MOST_REMEMBERED) known.set(combination, code);
        builder.add(code);
      }
      return true;
    }),
  );
}

/** SQLite works it out as it reads the table. */
export async function* inPlace(
  table: StoredTable,
  { sql }: Computation,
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
