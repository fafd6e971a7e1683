import { translate, type Codes, type Rows, type StoredColumn } from "../column";
import { firstWhere } from "../values/value-list";
import { countCodes, distinctIn } from "./count";
import { keptWith, MOST_KEPT } from "./kept";

/** Up to this many combinations of values are numbered through a table. More are sorted. */
const MOST_CELLS = 2 ** 22;

/** Rows in groups, which are numbered in the order of their keys. */
export interface Groups {
  rows: Rows;
  keys: StoredColumn[];
  /** The group of each of `rows`. It is worked out when first read, which a count never does. */
  readonly ids: Uint32Array;
  /** How many rows each group has. */
  sizes: Uint32Array;
  /** Each group's first row, whose values stand for its keys. */
  firsts: Uint32Array;
}

/** Groups as they are first found, with the way to number their rows. */
type Found = Pick<Groups, "sizes" | "firsts"> & { writeIds: () => Uint32Array };

/** With no keys there is one group, even of no rows, as in SQL. @param ids Room for a number for each row. */
export function groupRows(rows: Rows, keys: StoredColumn[], ids: Uint32Array): Groups {
  let found: Found | undefined;
  let written: Uint32Array | undefined;
  const find = (): Found => (found ??= findGroups(rows, keys, ids));
  const { sizes, firsts } = keptWith(
    rows,
    keys,
    "groups",
    () => ({ sizes: find().sizes, firsts: find().firsts }),
    (groups) => groups.sizes.length <= MOST_KEPT,
  );
  return {
    rows,
    keys,
    sizes,
    firsts,
    get ids() {
      return (written ??= find().writeIds());
    },
  };
}

function findGroups(rows: Rows, keys: StoredColumn[], ids: Uint32Array): Found {
  const [first, ...others] = keys;
  if (!first)
    return { sizes: Uint32Array.of(rows.length), firsts: rows.slice(0, 1), writeIds: () => ids.fill(0) };
  if (others.length === 0) return byOneKey(rows, first, ids);
  translate(rows, first.ranks, ids);
  let cells = first.values.size;
  for (const { ranks, values } of others) {
    if (cells * values.size > MOST_CELLS) {
      const { sizes, groupOf } = numberUsed(countCells(ids, cells));
      translate(ids, groupOf, ids);
      cells = sizes.length;
    }
    if (cells > 1 && cells * values.size > MOST_CELLS) cells = appendBySorting(rows, ids, ranks, values.size);
    else {
      appendDigit(rows, ids, ranks, values.size);
      cells *= values.size;
    }
  }
  return renumber(rows, ids, cells);
}

/** Its counts are those of a facet, which may be known already. */
function byOneKey(rows: Rows, key: StoredColumn, ids: Uint32Array): Found {
  const { ranks } = key;
  const { sizes, groupOf } = numberUsed(countCodes(key, rows));
  const firsts = firstRowsOf(rows, sizes.length, (i) => groupOf[ranks[rows[i]!]!]!);
  return { sizes, firsts, writeIds: () => groupOfEach(rows, ranks, groupOf, ids) };
}

function groupOfEach(rows: Rows, ranks: Codes, groupOf: Uint32Array, into: Uint32Array): Uint32Array {
  for (let i = 0; i < rows.length; i++) into[i] = groupOf[ranks[rows[i]!]!]!;
  return into;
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

/** Makes a group of each number that is in use. */
function renumber(rows: Rows, ids: Uint32Array, cells: number): Found {
  const { sizes, groupOf } = numberUsed(countCells(ids, cells));
  const firsts = firstRowsOf(rows, sizes.length, (i) => groupOf[ids[i]!]!);
  return { sizes, firsts, writeIds: () => translate(ids, groupOf, ids) as Uint32Array };
}

function countCells(ids: Uint32Array, cells: number): Uint32Array {
  const counts = new Uint32Array(cells);
  for (let i = 0; i < ids.length; i++) counts[ids[i]!]!++;
  return counts;
}

function numberUsed(counts: Uint32Array): { sizes: Uint32Array; groupOf: Uint32Array } {
  const [sizes, groupOf] = [
    new Uint32Array(distinctIn(counts) + Number(counts[0]! > 0)),
    new Uint32Array(counts.length),
  ];
  for (let cell = 0, id = 0; cell < counts.length; cell++)
    if (counts[cell] !== 0) sizes[(groupOf[cell] = id++)] = counts[cell]!;
  return { sizes, groupOf };
}

/** It stops once every group has been seen, which is usually soon. */
function firstRowsOf(rows: Rows, count: number, groupAt: (index: number) => number): Uint32Array {
  const [firsts, isSeen] = [new Uint32Array(count), new Uint8Array(count)];
  for (let i = 0, unseen = count; unseen > 0 && i < rows.length; i++) {
    const group = groupAt(i);
    if (isSeen[group]) continue;
    isSeen[group] = 1;
    firsts[group] = rows[i]!;
    unseen--;
  }
  return firsts;
}
