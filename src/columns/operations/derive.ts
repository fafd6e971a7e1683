import { SqliteError } from "../../sqlite/errors";
import { quoteName } from "../../sqlite/sql-text";
import {
  newCodes,
  StoredColumn,
  translate,
  type ColumnSpec,
  type Computation,
  type Rows,
  type Through,
} from "../column";
import type { StoredTable } from "../stored-table";
import type { Steps, Work } from "../work";
import { columnsIn } from "./arithmetic";
import { byArithmetic, combinationsOf, fromInputs, inPlace, newBuilder } from "./compute";
import { countCodes } from "./count";
import { evaluateEach, keptRange, type StoreTerm } from "./evaluate";
import { followKey } from "./follow-key";

/** Above this many values, it is worth finding out which of them a few rows use. */
const MANY_VALUES = 2 ** 14;
/** Asking about one combination of values costs about as much as working out this many rows in place. */
const ROWS_PER_COMBINATION = 10;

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
  const { computed } = term.column;
  const base = computed
    ? await computedColumn(table, computed, work, term.sql === undefined ? rows : undefined)
    : await table.column(term.column, work);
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

/** By the cheapest way that works. */
async function computedColumn(
  table: StoredTable,
  computed: Computation,
  work: Work,
  rows?: Rows,
): Promise<StoredColumn | undefined> {
  const { inputs, overInputs: sql, trait, arithmetic, through } = computed;
  if (sql === undefined) return undefined;
  const key = table.keyFor("derived", sql);
  const known = table.store.columns.get(key);
  if (known) return known;
  const keep = async (start: () => Steps<StoredColumn | undefined>): Promise<StoredColumn | undefined> => {
    const column = await table.shared.finish(key, start, work);
    return column && table.store.columns.set(key, column, column.heldBytes);
  };
  const held = async (specs: ColumnSpec[]): Promise<StoredColumn[] | undefined> => {
    const columns = [];
    for (const column of specs) columns.push(await columnOf(table, { column }, work));
    return columns.includes(undefined) ? undefined : (columns as StoredColumn[]);
  };

  await table.load(table.readsInPlace(computed) ? [] : inputs, work);
  if (arithmetic) {
    const specs = columnsIn(arithmetic);
    const columns = await held(specs);
    const byName = new Map(columns?.map((column, i) => [specs[i]!.name, column]));
    const isExact = columns?.every((column) => column.holdsOnlyDoubles);
    const result = isExact && (await keep(() => byArithmetic(table, arithmetic, byName)));
    if (result) return result;
  }
  if (through) {
    const linked = await followKey(table, inputs[0]!, through as Through<StoredTable>, work, columnOf);
    if (linked) return table.store.columns.set(key, linked, linked.heldBytes);
  }
  if (inputs.length === 1 && !table.readsInPlace(computed)) {
    const result = await columnOf(table, { column: inputs[0]!, sql, trait }, work, rows);
    if (result) return result;
  }
  const { isLocal } = table.source;
  const columns =
    trait === "looks up" || table.readsInPlace(computed) || mayCompareOtherwise(table, computed)
      ? undefined
      : await held(inputs);
  if (columns && (!isLocal || combinationsOf(columns) * ROWS_PER_COMBINATION <= table.rowids.count)) {
    try {
      return await keep(() => fromInputs(table, computed, columns));
    } catch (error) {
      // The judge lacks Loupe's own functions.
      if (!isLocal || !(error instanceof SqliteError)) throw error;
    }
  }
  if (!isLocal) return undefined;
  const inRow = columns ? await withoutIdleGuards(table, computed, work) : computed.sql;
  return keep(() => inPlace(table, inRow));
}

/** A view's computed column takes on the affinity of text that it is compared with, and a stand-in would not. */
function mayCompareOtherwise({ spec }: StoredTable, { inputs, sql }: Computation): boolean {
  const hasBoth = ["TEXT", "BLOB"].every((one) =>
    inputs.some(({ affinity, computed }) => !computed && affinity === one),
  );
  return spec.from !== undefined && hasBoth && /[=<>]|\b(is|in|between|case)\b/.test(sql);
}

/** Checking that each value is a number takes SQLite longer than most formulas do, and the stored column may tell. */
async function withoutIdleGuards(
  table: StoredTable,
  { sql, inputs }: Computation,
  work: Work,
): Promise<string> {
  // In a lookup, the same words would be about another table.
  if (sql.includes("(select ")) return sql;
  for (const { computed: guard } of inputs) {
    const column = guard?.trait === "keeps numbers" ? guard.inputs[0]! : undefined;
    const stored = column && !column.computed && (await table.column(column, work));
    // The function drops the column's affinity, as the guard did.
    if (stored && keepsAll(stored, { column, trait: guard!.trait }))
      sql = sql.replaceAll(guard!.sql, () => `ifnull(${quoteName(column.name)}, null)`);
  }
  return sql;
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
  const builder = newBuilder();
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
