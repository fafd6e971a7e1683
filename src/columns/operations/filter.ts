import { namedParameters } from "../../sqlite/sql-text";
import { valueKey, type Params, type SqlValue } from "../../sqlite/values";
import type { Codes, Rows, StoredColumn } from "../column";
import type { StoredTable } from "../stored-table";
import { KIND } from "../values/value-list";
import type { Steps, Work } from "../work";
import { boundary } from "./bounds";
import { columnOf, DerivedColumn } from "./derive";
import { evaluateEach, type StoreTerm } from "./evaluate";
import { scan } from "./scan";

/** SQLite is asked about so many values in a frame or two. */
const FEW_VALUES = 4000;
/** Asking about one value costs about as much as scanning this many rows. */
const ROWS_PER_VALUE = 24;
/** Finding where one operand falls takes about this many questions. */
const VALUES_PER_OPERAND = 48;

/** One term of a WHERE clause. */
export interface Filter {
  sql: string;
  /** The same, where it must name a computed column as the store does. */
  overColumn?: string;
  /** Given if it depends on nothing else. */
  term?: StoreTerm;
  /** Given if it only compares its column with these, as SQL, so that between them its answer cannot change. */
  operands?: string[];
  /** Whether it holds a time that rises with its column against one limit. */
  isThreshold?: boolean;
}

/** Which codes pass: a 1 or a 0 for each, or a range, which needs no table that could miss the cache. */
type Passing = { codes: Codes } & ({ table: Uint8Array } | { from: number; to: number });

/** The same for filters that mean the same, however their parameters are numbered. */
function meaningOf({ sql }: Filter, params: Params): string {
  const names = namedParameters(sql);
  const renamed =
    sql.includes("'") || sql.includes('"')
      ? sql
      : sql.replace(/:(\w+)/g, (_, name: string) => `:${names.indexOf(name)}`);
  return JSON.stringify([renamed, names.map((name) => valueKey(params[name] ?? null))]);
}

/** Gives the key of the rows that any of these filters leave. */
function keysAmong(table: StoredTable, filters: Filter[], params: Params): (some: Filter[]) => string {
  const meanings = new Map(filters.map((filter) => [filter, meaningOf(filter, params)]));
  return (some) => table.keyFor("rows", some.map((filter) => meanings.get(filter)).sort());
}

export function hasMatched(table: StoredTable, filters: Filter[], params: Params): boolean {
  return table.store.lists.get(keysAmong(table, filters, params)(filters)) !== undefined;
}

/** The rows that pass every filter. */
export async function matchingRows(
  table: StoredTable,
  filters: Filter[],
  params: Params,
  work: Work,
): Promise<Rows> {
  const { lists } = table.store;
  const keyFor = keysAmong(table, filters, params);
  const key = keyFor(filters);
  const known = lists.get(key);
  if (known) return known;
  await table.load(
    filters.flatMap(({ term }) => term?.column ?? []),
    work,
  );
  if (filters.length === 0) return table.everyRow;

  const keepNarrowed = (rows: Rows, passings: Passing[]): Rows => {
    // A page's rows and its count are asked for together, and the other may have got here first.
    const found = lists.get(key);
    if (found) return found;
    const room = table.store.room(rows.length);
    for (const passing of passings) rows = room.subarray(0, narrow(rows, passing, room));
    const kept = table.store.takeFromRoom(rows.length);
    return lists.set(key, kept, kept.buffer.byteLength);
  };
  // A click on a facet adds one filter to those whose rows are in view.
  const without = (one: Filter): Filter[] => filters.filter((other) => other !== one);
  const [added, earlier] =
    filters
      .map((one) => [one, one.term && lists.get(keyFor(without(one)))] as const)
      .find(([, rows]) => rows) ?? [];

  const [passings, unanswered]: [Passing[], Filter[]] = [[], []];
  for (const filter of added ? [added, ...without(added)] : filters) {
    const passing = await passingCodes(table, filter, params, work);
    if (passing && filter === added) return keepNarrowed(earlier!, [passing]);
    if (passing) passings.push(passing);
    else unanswered.push(filter);
  }
  let rows = table.everyRow;
  if (unanswered.length > 0) {
    // Kept apart, since a search stays the same while its facets are clicked.
    const scanned = keyFor(unanswered);
    const where = unanswered.map(({ sql }) => sql).join(" and ");
    rows =
      lists.get(scanned) ??
      (await table.shared.finish(scanned, () => scan(table, where, params, work), work));
    lists.set(scanned, rows, rows.byteLength);
  }
  return passings.length === 0 ? rows : keepNarrowed(rows, passings);
}

/** No branch in the loops: one that cannot be predicted would cost more than all the rest. */
function narrow(rows: Rows, passing: Passing, into: Uint32Array): number {
  const { codes } = passing;
  let length = 0;
  if ("table" in passing) {
    const { table } = passing;
    for (let i = 0; i < rows.length; i++) {
      const row = (into[length] = rows[i]!);
      length += table[codes[row]!]!;
    }
  } else {
    const { from, to } = passing;
    for (let i = 0; i < rows.length; i++) {
      const code = codes[(into[length] = rows[i]!)]!;
      length += ((from - 1 - code) & (code - to)) >>> 31;
    }
  }
  return length;
}

/** Undefined where a scan is the quicker way, or the only one. */
async function passingCodes(
  table: StoredTable,
  filter: Filter,
  params: Params,
  work: Work,
): Promise<Passing | undefined> {
  const { term, operands } = filter;
  const base = term && (await columnOf(table, { column: term.column }, work));
  if (!base) return undefined;
  if (operands && base.values.size > operands.length * VALUES_PER_OPERAND)
    return byStretches(table, base, filter, params);
  const column =
    (term.sql !== undefined && term.trait === "rises" && (await columnOf(table, term, work))) || base;
  const { size } = column.values;
  const isMany = size > FEW_VALUES && size * ROWS_PER_VALUE > table.rowids.count;
  const { kinds } = base.values;
  const bisects =
    filter.isThreshold && kinds.reduce((count, kind) => count + Number(kind >= KIND.TEXT), 0) <= FEW_VALUES;
  if (table.source.isLocal && isMany && !bisects) return undefined;

  const samples = column !== base && column instanceof DerivedColumn ? column.samples : undefined;
  const used = samples?.reduce(
    (marks, code) => marks.fill(1, code, code + 1),
    new Uint8Array(base.values.size),
  );
  const test: StoreTerm = {
    column: term.column,
    sql: `not not (${filter.overColumn ?? filter.sql})`,
    trait: filter.isThreshold ? "rises" : undefined,
  };
  const encode = (passes: SqlValue): number => (passes === null ? 0 : 1 + Number(passes));
  const start = (): Steps<Int32Array> => evaluateEach(table, base, test, encode, { params, used });
  const results = await table.shared.finish(table.store.newId(), start, work);
  const passes = new Uint8Array(size);
  for (let code = 0; code < size; code++) passes[code] = results[samples ? samples[code]! : code]! >> 1;
  return { codes: column.codes, table: passes };
}

/** Cuts the values where each operand falls, and asks about one value of each stretch. */
function byStretches(
  table: StoredTable,
  column: StoredColumn,
  { sql, overColumn = sql, term, operands }: Filter,
  params: Params,
): Passing {
  const { values, codes } = column;
  const spec = term!.column;
  const found = operands!.flatMap((operand) =>
    [">=", ">"].map((sign) => boundary(table, spec, column, sign as ">", operand, params)),
  );
  const cuts = [...new Set([0, 1, ...found, values.size])].sort((a, b) => a - b);
  const passing: [number, number][] = [];
  table.judge.evaluating(table.spec.name, spec, `iif(${overColumn}, 1, 0)`, params, (evaluate) => {
    for (const [i, from] of cuts.slice(0, -1).entries()) {
      if (!evaluate(values.value(from))) continue;
      if (passing.at(-1)?.[1] === from) passing.at(-1)![1] = cuts[i + 1]!;
      else passing.push([from, cuts[i + 1]!]);
    }
  });
  const [from, to] = passing[0] ?? [0, 0];
  if (passing.length <= 1) return { codes, from, to };
  return {
    codes,
    table: passing.reduce((passes, stretch) => passes.fill(1, ...stretch), new Uint8Array(values.size)),
  };
}
