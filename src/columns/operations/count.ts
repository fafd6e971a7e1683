import type { Codes, Rows, StoredColumn } from "../column";
import { keptWith, MOST_KEPT } from "./kept";

const partsOf = new WeakMap<Rows, Rows[]>();

/** Says that some rows are made of these parts, whose counts may be known already. */
export function noteParts(rows: Rows, parts: Rows[]): Rows {
  partsOf.set(rows, parts);
  return rows;
}

/** How many of the rows have each rank, or each code. The result must not be changed. */
export function countCodes(column: StoredColumn, rows: Rows, codes = column.ranks): Uint32Array {
  const isSmall = ({ length }: Uint32Array): boolean => length <= MOST_KEPT;
  return keptWith(rows, [codes], "counts", () => countAnew(column, rows, codes), isSmall);
}

function countAnew(column: StoredColumn, rows: Rows, codes: Codes): Uint32Array {
  const counts = new Uint32Array(column.values.size);
  const parts = counts.length <= MOST_KEPT ? partsOf.get(rows) : undefined;
  if (!parts) addCounts(counts, rows, codes);
  for (const part of parts ?? []) {
    const more = countCodes(column, part, codes);
    for (let code = 0; code < counts.length; code++) counts[code]! += more[code]!;
  }
  return counts;
}

function addCounts(counts: Uint32Array, rows: Rows, codes: Codes): void {
  if (rows.length === codes.length) for (let row = 0; row < codes.length; row++) counts[codes[row]!]!++;
  else for (let i = 0; i < rows.length; i++) counts[codes[rows[i]!]!]!++;
}

export function sumOf(counts: Uint32Array, from: number, to: number): number {
  let sum = 0;
  for (let code = from; code < to; code++) sum += counts[code]!;
  return sum;
}

/** How many values some rows have, NULL aside. */
export function distinctIn(counts: Uint32Array): number {
  let distinct = 0;
  for (let rank = 1; rank < counts.length; rank++) distinct += -counts[rank]! >>> 31;
  return distinct;
}

/** The same without counting each, for which a column of many values would miss the cache at every row. */
export function countDistinctIn(column: StoredColumn, rows: Rows): number {
  const { ranks, values } = column;
  if (values.size <= MOST_KEPT) return distinctIn(countCodes(column, rows));
  const seen = new Int32Array((values.size >>> 5) + 1).fill(1, 0, 1);
  let distinct = 0;
  for (let i = 0; i < rows.length; i++) {
    const rank = ranks[rows[i]!]!;
    const word = seen[rank >>> 5]!;
    distinct += (~word >>> rank) & 1;
    seen[rank >>> 5] = word | (1 << rank);
  }
  return distinct;
}

/** The least or the greatest rank that some rows have, where counting finds it sooner than comparing. 0 if they have none. */
export function endByCounting(column: StoredColumn, rows: Rows, isMax: boolean): number | undefined {
  if (column.leaders || column.values.size > MOST_KEPT) return undefined;
  const isUsed = (count: number, rank: number): boolean => count > 0 && rank > 0;
  const counts = countCodes(column, rows);
  return Math.max(0, isMax ? counts.findLastIndex(isUsed) : counts.findIndex(isUsed));
}

/** Of values that tie, SQLite shows the first row's. This gives its code for each rank. */
export function shownCodes(column: StoredColumn, rows: Rows, ranks: number[]): number[] {
  if (!column.leaders) return ranks;
  const firsts = new Uint32Array(column.values.size);
  for (let i = rows.length - 1; i >= 0; i--) firsts[column.ranks[rows[i]!]!] = column.codes[rows[i]!]!;
  return ranks.map((rank) => firsts[rank]!);
}

/** The ranks that most rows have, NULL aside. Those with equal counts are in order. */
export function commonest(counts: Uint32Array, limit: number): number[] {
  let best: number[] = [];
  let least = 0;
  const trim = (): number[] => best.sort((a, b) => counts[b]! - counts[a]! || a - b).slice(0, limit);
  for (let rank = 1; rank < counts.length && limit > 0; rank++) {
    if (counts[rank]! <= least || best.push(rank) < 2 * limit) continue;
    best = trim();
    least = counts[best.at(-1)!]!;
  }
  return trim();
}

/** The rows that are not NULL. */
export function withValue(rows: Rows, { codes, hasNull }: StoredColumn): Rows {
  if (!hasNull) return rows;
  const present = new Uint32Array(rows.length);
  let length = 0;
  for (let i = 0; i < rows.length; i++) if (codes[rows[i]!] !== 0) present[length++] = rows[i]!;
  return present.subarray(0, length);
}
