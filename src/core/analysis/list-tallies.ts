import type { Rows, StoredColumn } from "../../columns/column";
import { INDEX } from "../../columns/judge";
import { countCodes } from "../../columns/operations/count";
import type { StoredTable } from "../../columns/stored-table";
import type { SqlValue } from "../../sqlite/values";
import type { Facet } from "../facets/requested";
import type { Tally } from "../facets/tally";
import { overColumn, specOf } from "./store-filters";
import { Declined } from "./stored-selection";

/** Past so many different lists, SQLite takes them apart no sooner than it counts the table. */
const MOST_LISTS = 2 ** 16;

/** One element of the list that has a code. */
interface Entry {
  code: number;
  value: SqlValue;
  filterValue: SqlValue;
  /** Its place in SQLite's order. */
  rank: number;
}

/** For each column, the entries that SQLite counts as one value. */
const knownGroups = new WeakMap<StoredColumn, Entry[][]>();

/** A facet of JSON lists: SQLite takes each different list apart once, and the rest is counting codes. */
export function tallyLists(
  table: StoredTable,
  facet: Facet,
  column: StoredColumn,
  rows: Rows,
  limit: number,
): Tally[] {
  if (column.values.size > MOST_LISTS) throw new Declined();
  const groups = knownGroups.get(column) ?? readGroups(table, facet, column);
  knownGroups.set(column, groups);
  const counts = countCodes(column, rows, column.codes);
  const totals = groups.flatMap((group) => {
    const present = group.filter(({ code }) => counts[code]! > 0);
    const count = present.reduce((sum, { code }) => sum + counts[code]!, 0);
    return count > 0 ? { count, first: present.reduce((a, b) => (b.rank < a.rank ? b : a)) } : [];
  });
  totals.sort((a, b) => b.count - a.count || a.first.rank - b.first.rank);
  return totals
    .slice(0, limit)
    .map(({ count, first: { value, filterValue } }) => ({ value, count, filterValue }));
}

function readGroups(
  { judge, spec }: StoredTable,
  { type, expression, column }: Facet,
  { values }: StoredColumn,
): Entry[][] {
  const groups: Entry[][] = [];
  const entries = judge.over(spec.name, specOf(column), values, (from) =>
    type.entriesSql!(overColumn(column, expression), from, INDEX),
  );
  for (const [code, value = null, filterValue = null, group, rank] of entries)
    (groups[Number(group) - 1] ??= []).push({ code: Number(code), value, filterValue, rank: Number(rank) });
  // A list that repeats a value counts once: under the first of its spellings.
  const lastFirst = (group: Entry[]): Entry[] => group.sort((a, b) => b.rank - a.rank);
  return groups.map((group) => [...new Map(lastFirst(group).map((entry) => [entry.code, entry])).values()]);
}
