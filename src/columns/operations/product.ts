import type { StoredColumn } from "../column";
import { ColumnBuilder } from "../filling/column-builder";
import type { StoredTable } from "../stored-table";
import { KIND } from "../values/value-list";
import type { Work } from "../work";

const ROWS_PER_STEP = 100_000;

/**
 * Two columns of numbers multiplied in each row. Undefined where a product of integers passes 53 bits.
 * @param sql What it is kept under.
 */
export async function productOf(
  table: StoredTable,
  sql: string,
  left: StoredColumn,
  right: StoredColumn,
  work: Work,
): Promise<StoredColumn | undefined> {
  const key = table.keyFor("product", sql);
  const product =
    table.store.columns.get(key) ??
    (await table.shared.finish(key, () => multiply(table, left, right), work));
  return product && table.store.columns.set(key, product, product.heldBytes);
}

function* multiply(
  table: StoredTable,
  left: StoredColumn,
  right: StoredColumn,
): Generator<void, StoredColumn | undefined> {
  if (!left.holdsOnlyDoubles || !right.holdsOnlyDoubles) return undefined;
  const builder = new ColumnBuilder({ name: "product", affinity: "BLOB", collation: "BINARY" });
  for (let from = 0; from < left.codes.length; from += ROWS_PER_STEP) {
    if (!addProducts(builder, left, right, from, Math.min(from + ROWS_PER_STEP, left.codes.length)))
      return undefined;
    yield;
  }
  return yield* builder.finish(table.judge);
}

function addProducts(
  builder: ColumnBuilder,
  left: StoredColumn,
  right: StoredColumn,
  from: number,
  to: number,
): boolean {
  for (let row = from; row < to; row++) {
    const a = left.codes[row]!;
    const b = right.codes[row]!;
    const product = left.values.numbers[a]! * right.values.numbers[b]!;
    if (a === 0 || b === 0 || Number.isNaN(product)) builder.add(0);
    else if (left.values.kinds[a] === KIND.REAL || right.values.kinds[b] === KIND.REAL)
      builder.add(builder.coder.number(KIND.REAL, product));
    else if (Number.isSafeInteger(product)) builder.add(builder.coder.integer(product + 0));
    else return false;
  }
  return true;
}
