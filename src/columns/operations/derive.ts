import { newCodes, StoredColumn, translate, type Rows } from "../column";
import { ColumnBuilder } from "../filling/column-builder";
import type { StoredTable } from "../stored-table";
import type { Work } from "../work";
import { countCodes } from "./count";
import { evaluateEach, keptRange, type StoreTerm } from "./evaluate";

/** Above this many values, it is worth finding out which of them a few rows use. */
const MANY_VALUES = 2 ** 14;

export class DerivedColumn extends StoredColumn {
  /** For each code, a code of the column that it was derived from, which stands for all that give it. */
  samples = new Uint32Array();
}

/**
 * A term's value in every row, or undefined if it cannot be held.
 * @param rows If given, the result may be anything in all others.
 */
export async function columnOf(
  table: StoredTable,
  term: StoreTerm,
  work: Work,
  rows?: Rows,
): Promise<StoredColumn | undefined> {
  const base = await table.column(term.column, work);
  if (!base || term.sql === undefined || keepsAll(base, term)) return base;
  const key = table.keyFor("derived", term.sql);
  const known = table.store.columns.get(key);
  if (known) return known;
  if (rows && base.values.size > MANY_VALUES && rows.length < base.values.size / 16)
    return table.shared.finish(
      table.store.newId(),
      () => derive(table, base, term, countCodes(base, rows, base.codes)),
      work,
    );
  const derived = await table.shared.finish(key, () => derive(table, base, term), work);
  return derived && table.store.columns.set(key, derived, derived.heldBytes);
}

function keepsAll(base: StoredColumn, term: StoreTerm): boolean {
  const [from, to] = keptRange(base, term);
  return term.trait === "keeps numbers" && from === 1 && to === base.values.size;
}

/** @param used By code, whether it needs a result. */
async function* derive(
  table: StoredTable,
  base: StoredColumn,
  term: StoreTerm,
  used?: Uint32Array,
): AsyncGenerator<void, DerivedColumn | undefined> {
  const builder = new ColumnBuilder({ name: "derived", affinity: "BLOB", collation: "BINARY" });
  const results = yield* evaluateEach(table, base, term, (value) => builder.codeOf(value), { used });
  for (let result = 0; result < builder.coder.values.size; result++) builder.add(result);
  const byValue = yield* builder.finish(table.judge);
  if (!byValue) return undefined;
  const { size } = byValue.values;
  const [ofCode, samples] = [newCodes(results.length, size), new Uint32Array(size)];
  for (let code = results.length - 1; code >= 0; code--)
    samples[(ofCode[code] = byValue.codes[results[code]!]!)] = code;
  const codes = translate(base.codes, ofCode, newCodes(base.codes.length, size));
  return Object.assign(new DerivedColumn(byValue.values, codes, byValue.leaders), { samples });
}
