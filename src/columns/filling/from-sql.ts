import { TYPE } from "../../sqlite/engines/engine";
import { quoteName } from "../../sqlite/sql-text";
import type { Statement } from "../../sqlite/statements/statement";
import type { Params, Row } from "../../sqlite/values";
import type { Rowids } from "../rowids";
import { fromSql, type TableSpec } from "../source";
import { KIND } from "../values/value-list";
import { LONGEST_VALUE, type ColumnBuilder } from "./column-builder";

/** Visits every row in the order of positions, a step at a time. */
export async function* eachRow(
  table: TableSpec,
  stepRows: number,
  selected: () => string[],
  params: Params,
  visit: (row: Statement) => void,
): AsyncGenerator<void> {
  const { connection, order, unkeyed } = table;
  if (unkeyed) {
    // SQLite plans by the columns that a statement names. With them all named, each reading is in one order.
    const everyColumn = `0 in (${unkeyed.map(quoteName).join()})`;
    const sql = `select ${[...selected(), `iif(:_loupe_never, ${everyColumn}, 0)`].join()} from ${fromSql(table)}`;
    yield* connection.inSteps({ sql, params }, stepRows, visit);
    return;
  }
  let last: Row | undefined = [];
  while (last) {
    const terms = selected();
    const marks: Params = Object.fromEntries(last.map((value, i) => [`_loupe_last${i}`, value]));
    const after: string =
      last.length > 0 ? `where (${order.join()}) > (:${Object.keys(marks).join(", :")})` : "";
    const sql: string = `select ${[...terms, ...order].join()} from ${fromSql(table)} ${after} order by ${order.join()}`;
    last = await connection.run({ sql, params: { ...params, ...marks } }, (row) => {
      for (let seen = 1; row.step(); seen++) {
        visit(row);
        if (seen === stepRows) return order.map((_, i) => row.value(terms.length + i));
      }
      return undefined;
    });
    yield;
  }
}

/** Has SQLite read what the page decoder declines. @param builders Some may be removed between steps. */
export async function* readBySql(
  table: TableSpec,
  stepRows: number,
  builders: Set<ColumnBuilder>,
  rowids: Rowids,
): AsyncGenerator<void> {
  let active: (ColumnBuilder | undefined)[] = [];
  const selected = (): string[] => (active = [...builders]).map(({ spec }) => quoteName(spec.name));
  const steps = eachRow(table, stepRows, selected, {}, (row) => {
    for (let i = 0; i < active.length; i++) active[i]?.add(codeAt(row, i, active[i]!));
    rowids.push(table.byRowid ? row.api.column_double(row.pointer, active.length) : rowids.count);
  });
  while (!(await steps.next()).done) {
    yield;
    active = active.map((builder) => (builder && builders.has(builder) ? builder : undefined));
  }
}

export function codeAt(row: Statement, column: number, builder: ColumnBuilder): number {
  const { api, heap, pointer } = row;
  const type = api.column_type(pointer, column);
  if (type === TYPE.NULL) return 0;
  if (type === TYPE.INTEGER || type === TYPE.REAL) {
    const value = api.column_double(pointer, column);
    if (type === TYPE.REAL) return builder.coder.number(KIND.REAL, value);
    return Number.isSafeInteger(value) ? builder.coder.integer(value) : builder.codeOf(row.value(column));
  }
  const start = type === TYPE.TEXT ? api.column_text(pointer, column) : api.column_blob(pointer, column);
  const end = start + api.column_bytes(pointer, column);
  builder.hasLongValue ||= end - start > LONGEST_VALUE;
  if (builder.hasLongValue) return 0;
  return type === TYPE.TEXT
    ? builder.coder.text(heap.bytes, start, end)
    : builder.coder.bytes(KIND.BLOB, heap.bytes, start, end);
}
