import type { Rows, StoredColumn } from "../column";

const BUCKET_BITS = 11;
/** So few rows are simply sorted. */
const FEW = 64;

export interface SortKey {
  column: StoredColumn;
  descending: boolean;
}

/** A place in an order, as a page token names one. */
export interface Mark {
  /** For the first keys, the ranks that equal the token's value: from one, up to but not including the other. */
  equal: [from: number, to: number][];
  /** Of rows that equal it in all of those, the first position that comes after it. */
  firstAfter: number;
}

/** The rows that come after a mark, or else those that do not. */
export function beside(
  rows: Rows,
  keys: SortKey[],
  { equal, firstAfter }: Mark,
  isAfter: boolean,
  into: Uint32Array,
): Rows {
  const follows = (row: number): boolean => {
    for (let k = 0; k < equal.length; k++) {
      const rank = keys[k]!.column.ranks[row]!;
      if (rank < equal[k]![0]) return keys[k]!.descending;
      if (rank >= equal[k]![1]) return !keys[k]!.descending;
    }
    return row >= firstAfter;
  };
  let length = 0;
  if (equal.length === 0) {
    for (let i = 0; i < rows.length; i++) if (rows[i]! >= firstAfter === isAfter) into[length++] = rows[i]!;
    return into.subarray(0, length);
  }
  const { ranks } = keys[0]!.column;
  const [from, to] = equal[0]!;
  const keepsLow = Number(keys[0]!.descending === isAfter);
  for (let i = 0; i < rows.length; i++) {
    const row = (into[length] = rows[i]!);
    const rank = ranks[row]!;
    if ((rank - from) >>> 0 < to - from) length += Number(follows(row) === isAfter);
    else length += ((rank - from) >>> 31) ^ keepsLow ^ 1;
  }
  return into.subarray(0, length);
}

/** The first rows in an order, whose ties go by position. With `fromEnd`, the last, backwards. */
export function firstInOrder(rows: Rows, keys: SortKey[], limit: number, fromEnd = false): number[] {
  const turned = keys.map(({ column, descending }) => ({ column, descending: descending !== fromEnd }));
  const chosen: number[] = [];
  let contested = rows;
  for (const { column, descending } of turned) {
    let [from, to] = [0, column.values.size];
    while (to - from > 1 && contested.length > limit - chosen.length + FEW)
      [contested, from, to] = settle(contested, { column, descending }, from, to, limit, chosen);
  }
  const wanted = limit - chosen.length + FEW;
  for (const row of fromEnd ? contested.subarray(-wanted) : contested.subarray(0, wanted)) chosen.push(row);
  const compare = (a: number, b: number): number => {
    for (const { column, descending } of turned) {
      const difference = column.ranks[a]! - column.ranks[b]!;
      if (difference !== 0) return descending ? -difference : difference;
    }
    return fromEnd ? b - a : a - b;
  };
  return chosen.sort(compare).slice(0, limit);
}

/**
 * Counts the rows into buckets of ranks, and finds the bucket in which the page ends. The rows before it are
 * chosen. Returns its own rows and its ranks. It takes two passes whatever order the rows are in.
 */
function settle(
  rows: Rows,
  { column: { ranks }, descending }: SortKey,
  from: number,
  to: number,
  limit: number,
  chosen: number[],
): [Rows, number, number] {
  const shift = Math.max(0, 32 - Math.clz32(to - from - 1) - BUCKET_BITS);
  const counts = new Uint32Array(((to - from - 1) >>> shift) + 1);
  for (let i = 0; i < rows.length; i++) counts[(ranks[rows[i]!]! - from) >>> shift]!++;
  let last = descending ? counts.length - 1 : 0;
  for (let taken = chosen.length; (taken += counts[last]!) < limit;) last += descending ? -1 : 1;
  const low = from + last * 2 ** shift;
  const high = Math.min(to, low + 2 ** shift);
  const [least, span] = descending ? [low, to - low] : [from, high - from];
  const contested = new Uint32Array(counts[last]!);
  for (let i = 0, length = 0; i < rows.length; i++) {
    const rank = ranks[rows[i]!]!;
    if ((rank - least) >>> 0 >= span) continue;
    if (rank >= low && rank < high) contested[length++] = rows[i]!;
    else chosen.push(rows[i]!);
  }
  return [contested, low, high];
}
