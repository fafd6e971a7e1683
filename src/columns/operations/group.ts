import type { Codes, Rows, StoredColumn } from "../column";
import { firstWhere } from "../values/value-list";

/** Up to this many combinations of values are numbered through a table. More are sorted. */
const MOST_CELLS = 2 ** 22;

/** Rows in groups, which are numbered in the order of their keys. */
export interface Groups {
  rows: Rows;
  /** The group of each of `rows`. */
  ids: Uint32Array;
  /** How many rows each group has. */
  sizes: Uint32Array;
  /** Each group's first row, whose values stand for its keys. */
  firsts: Uint32Array;
}

/** With no keys there is one group, even of no rows, as in SQL. @param ids Room for a number for each row. */
export function groupRows(rows: Rows, keys: StoredColumn[], ids: Uint32Array): Groups {
  if (keys.length === 0)
    return { rows, ids: ids.fill(0), sizes: Uint32Array.of(rows.length), firsts: rows.slice(0, 1) };
  ids.fill(0);
  let cells = 1;
  for (const { ranks, values } of keys) {
    if (cells > 1 && cells * values.size > MOST_CELLS) cells = renumber(rows, ids, cells).sizes.length;
    if (cells > 1 && cells * values.size > MOST_CELLS) cells = appendBySorting(rows, ids, ranks, values.size);
    else {
      appendDigit(rows, ids, ranks, values.size);
      cells *= values.size;
    }
  }
  return renumber(rows, ids, cells);
}

function appendDigit(rows: Rows, ids: Uint32Array, ranks: Codes, base: number): void {
  for (let i = 0; i < rows.length; i++) ids[i] = Math.imul(ids[i]!, base) + ranks[rows[i]!]!;
}

function appendBySorting(rows: Rows, ids: Uint32Array, ranks: Codes, base: number): number {
  const cellAt = (i: number): number => ids[i]! * base + ranks[rows[i]!]!;
  const sorted = new Float64Array(rows.length).map((_, i) => cellAt(i)).sort();
  for (let i = 0; i < rows.length; i++) {
    const cell = cellAt(i);
    ids[i] = firstWhere(0, sorted.length, (at) => sorted[at]! >= cell);
  }
  return rows.length;
}

/** Closes the gaps between the numbers that are in use. */
function renumber(rows: Rows, ids: Uint32Array, cells: number): Groups {
  const counts = new Uint32Array(cells);
  for (let i = 0; i < ids.length; i++) counts[ids[i]!]!++;
  let used = 0;
  for (let cell = 0; cell < cells; cell++) used += Number(counts[cell]! > 0);
  const [sizes, firsts] = [new Uint32Array(used), new Uint32Array(used)];
  for (let cell = 0, id = 0; cell < cells; cell++) {
    if (counts[cell] === 0) continue;
    sizes[id] = counts[cell]!;
    counts[cell] = id++;
  }
  for (let i = ids.length - 1; i >= 0; i--) firsts[(ids[i] = counts[ids[i]!]!)] = rows[i]!;
  return { rows, ids, sizes, firsts };
}
