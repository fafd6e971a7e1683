import type { Budget } from "../../sqlite/budget";
import type { SqlValue } from "../../sqlite/values";
import type { Selection } from "../table/selection";
import type { CodedColumn } from "./coded-column";
import type { CodedTable } from "./coded-table";
import { sqlCounter, type Counter } from "./counter";
import type { Facet } from "./requested";
import { countCodes, type RowMask } from "./joint-column";
import { codesBySample, findMatches, maskOf, sampleRows } from "./row-mask";
import type { Tally } from "./tally";

/** One facet value that one code has. */
interface Entry {
  code: number;
  value: SqlValue;
  filterValue: SqlValue;
  /** Its place in SQLite's order. */
  rank: number;
}

/** For each column and facet type, the entries that SQLite counts as one value. */
const groupCache = new WeakMap<CodedColumn, Map<string, Entry[][]>>();

/**
 * Counts codes under a row mask, where SQLite would sort the rows for each facet.
 * @param expressions The complete columns that the selection facets or filters by: at least one.
 */
export async function cachedCounter(
  selection: Selection,
  table: CodedTable,
  expressions: string[],
  budget: Budget,
): Promise<Counter> {
  const matches = await findMatches(selection, table, budget);
  const joint = table.jointOf(expressions.map((expression) => table.columns.get(expression)!));
  const jointCounts = joint.count(maskOf(matches, table, joint.members), matches.passes);
  let everyMatch: RowMask | undefined;
  const mask = (): RowMask => (everyMatch ??= maskOf(matches, table, []) ?? table.everyRow);
  return {
    count: () => Promise.resolve(jointCounts.get(joint.members[0]!)!.reduce((sum, rows) => sum + rows, 0)),
    async tally(facet, limit, tallyBudget) {
      if (!table.isComplete(facet.expression)) return sqlCounter(selection).tally(facet, limit, tallyBudget);
      const column = table.columns.get(facet.expression)!;
      const byType = groupCache.get(column) ?? new Map<string, Entry[][]>();
      const groups =
        byType.get(facet.type.name) ?? (await readGroups(selection, table, column, facet, tallyBudget));
      groupCache.set(column, byType.set(facet.type.name, groups));
      const counts = jointCounts.get(column) ?? countCodes(column.chunks, column.codeCount, mask());
      return mostCommon(groups, counts, limit, (equals) => firstInTable(equals, column, mask()));
    },
  };
}

async function readGroups(
  { database }: Selection,
  table: CodedTable,
  column: CodedColumn,
  { type, expression }: Facet,
  budget: Budget,
): Promise<Entry[][]> {
  const codes = codesBySample(column);
  const groups: Entry[][] = [];
  const query = {
    sql: type.entriesSql(expression, sampleRows(table), table.rowid),
    params: { samples: JSON.stringify(column.sampleRowids) },
    budget,
  };
  await database.connection.each(query, ([rowid, value = null, filterValue = null, group, rank]) => {
    (groups[Number(group) - 1] ??= []).push({
      code: codes.get(Number(rowid))!,
      value,
      filterValue,
      rank: Number(rank),
    });
  });
  // A list that repeats a value counts once: under the first of its spellings.
  const lastFirst = (group: Entry[]): Entry[] => group.sort((a, b) => b.rank - a.rank);
  return groups.map((group) => [...new Map(lastFirst(group).map((entry) => [entry.code, entry])).values()]);
}

function mostCommon(
  groups: Entry[][],
  counts: Uint32Array,
  limit: number,
  pick: (equals: Entry[]) => Entry,
): Tally[] {
  const totals: { count: number; rank: number; group: Entry[] }[] = [];
  for (const group of groups) {
    let [count, rank] = [0, Infinity];
    for (const entry of group) {
      count += counts[entry.code]!;
      if (counts[entry.code]! > 0) rank = Math.min(rank, entry.rank);
    }
    if (count > 0) totals.push({ count, rank, group });
  }
  totals.sort((a, b) => b.count - a.count || a.rank - b.rank);
  return totals.slice(0, limit).map(({ count, rank, group }) => {
    const equals = group.filter((entry) => entry.rank === rank && counts[entry.code]! > 0);
    const { value, filterValue } = equals.length > 1 ? pick(equals) : equals[0]!;
    return { value, count, filterValue };
  });
}

/** Of values that compare equal, the one in the first matching row is shown. */
function firstInTable(entries: Entry[], column: CodedColumn, mask: RowMask): Entry {
  const byCode = new Map(entries.map((entry) => [entry.code, entry]));
  for (const [chunk, positions] of mask.entries()) {
    const codes = column.chunks[chunk]!;
    const position = positions.find((candidate) => byCode.has(codes[candidate]!));
    if (position !== undefined) return byCode.get(codes[position]!)!;
  }
  return entries[0]!;
}
