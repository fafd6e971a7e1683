import { quoteName } from "../../sqlite/sql-text";
import type { Params, SqlValue } from "../../sqlite/values";
import { newCodes, StoredColumn, translate, type ColumnSpec } from "../column";
import type { StoredTable } from "../stored-table";
import { firstWhere, KIND, ValueList } from "../values/value-list";

/** The first code for which SQLite says that `column >= operand`, or `>`. It asks about twenty values at most. */
export function boundary(
  { judge, spec }: StoredTable,
  column: ColumnSpec,
  { values }: StoredColumn,
  sign: ">=" | ">",
  operand: string,
  params: Params,
): number {
  return judge.evaluating(
    spec.name,
    column,
    `${quoteName(column.name)} ${sign} ${operand}`,
    params,
    (evaluate) => firstWhere(1, values.size, (code) => evaluate(values.value(code)) === 1n),
  );
}

/** The codes that equal a value: from the first, up to but not including the second. */
export function codesEqualTo(
  table: StoredTable,
  spec: ColumnSpec,
  column: StoredColumn,
  value: SqlValue,
): [number, number] {
  if (value === null) return [0, 1];
  const at = (sign: ">=" | ">"): number => boundary(table, spec, column, sign, ":value", { value });
  return [at(">="), at(">")];
}

/** Each row's bin, from 1, as a column. It is 0 outside the edges. It is kept, since a drag counts it again and again. */
export function binned(
  table: StoredTable,
  spec: ColumnSpec,
  column: StoredColumn,
  edges: SqlValue[],
): StoredColumn {
  const key = table.keyFor(
    "bins",
    spec.name,
    edges.map((edge) => `${typeof edge} ${String(edge)}`),
  );
  const known = table.store.columns.get(key);
  if (known) return known;
  const size = Math.max(1, edges.length);
  const bounds = edges.map((edge) => boundary(table, spec, column, ">=", ":edge", { edge }));
  const binOf = newCodes(column.values.size, size);
  for (let bin = 1; bin < size; bin++) binOf.fill(bin, bounds[bin - 1], bounds[bin]);
  const numbers = new Float64Array(size).map((_, bin) => bin);
  const values = new ValueList(size, new Uint8Array(size).fill(KIND.INTEGER, 1), numbers, new Uint8Array());
  const bins = new StoredColumn(values, translate(column.codes, binOf, newCodes(column.codes.length, size)));
  return table.store.columns.set(key, bins, bins.heldBytes);
}
