import { isArithmetic, type Aggregate } from "../../common/aggregates";
import type { SqlValue } from "../../sqlite/values";
import type { StoredColumn } from "../column";
import { KIND } from "../values/value-list";
import { countCodes, distinctIn } from "./count";
import type { Groups } from "./group";

/** One aggregate's result for every group. */
export interface Measured {
  /** By group, numbers that sort as the results do. NaN stands for NULL. */
  order: ArrayLike<number>;
  value(group: number): SqlValue;
}

const wholeNumbers = (order: ArrayLike<number>): Measured => ({
  order,
  value: (group) => BigInt(order[group]!),
});

/** @param kindsSeen By group, its numbers' kinds, as bits. */
function typed(order: Float64Array, kindsSeen: Uint8Array): Measured {
  const value = (group: number): SqlValue => {
    if (Number.isNaN(order[group])) return null;
    return kindsSeen[group] === KIND.INTEGER ? BigInt(order[group]!) : order[group]!;
  };
  return { order, value };
}

const MEASURES: Record<Aggregate, (groups: Groups, column: StoredColumn) => Measured | undefined> = {
  count: (groups, column) => wholeNumbers(countPresent(groups, column)),
  sum: (groups, column) => sums(groups, column, false),
  avg: (groups, column) => sums(groups, column, true),
  median: medians,
  min: (groups, column) => extremes(groups, column, false),
  max: (groups, column) => extremes(groups, column, true),
  distinct: countDistinct,
};

/** Gives undefined where only SQLite can be exact: for a sum past 53 bits, or arithmetic on what is no number. */
export function measure(groups: Groups, aggregate: Aggregate, column?: StoredColumn): Measured | undefined {
  if (!column) return wholeNumbers(groups.sizes);
  return isArithmetic(aggregate) && !column.holdsOnlyDoubles
    ? undefined
    : MEASURES[aggregate](groups, column);
}

function countPresent({ rows, ids, sizes }: Groups, { codes, hasNull }: StoredColumn): Uint32Array {
  if (!hasNull) return sizes;
  const counts = sizes.slice();
  for (let i = 0; i < rows.length; i++) if (codes[rows[i]!] === 0) counts[ids[i]!]!--;
  return counts;
}

function extremes(
  { rows, ids, sizes }: Groups,
  { ranks, codes, values }: StoredColumn,
  isMax: boolean,
): Measured {
  const [order, best] = [new Float64Array(sizes.length).fill(NaN), new Uint32Array(sizes.length)];
  for (let i = 0; i < rows.length; i++) {
    const rank = ranks[rows[i]!]!;
    const group = ids[i]!;
    // Anything beats NaN, and of equals the first stays.
    if (rank === 0 || (isMax ? rank <= order[group]! : rank >= order[group]!)) continue;
    order[group] = rank;
    best[group] = codes[rows[i]!]!;
  }
  return { order, value: (group) => values.value(best[group]!) };
}

/** Compensated sums, taken in the rows' order as SQLite takes them, so that even the last digit agrees. */
function sums(groups: Groups, column: StoredColumn, isAverage: boolean): Measured | undefined {
  const { rows, ids, sizes } = groups;
  const { codes, values } = column;
  const { numbers, kinds } = values;
  const hasIntegers = kinds.includes(KIND.INTEGER);
  const largest = Math.max(Math.abs(numbers[1] ?? 0), Math.abs(numbers[values.size - 1]!));
  if (hasIntegers && largest * sizes.reduce((a, b) => Math.max(a, b), 0) >= 2 ** 52) return undefined;
  const [totals, errors] = [new Float64Array(sizes.length), new Float64Array(sizes.length)];
  const [counts, kindsSeen] = [sizes.slice(), new Uint8Array(sizes.length)];
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i]!]!;
    const group = ids[i]!;
    if (code === 0) {
      counts[group]!--;
      continue;
    }
    const before = totals[group]!;
    const addend = numbers[code]!;
    const total = (totals[group] = before + addend);
    errors[group]! += Math.abs(before) > Math.abs(addend) ? before - total + addend : addend - total + before;
    kindsSeen[group]! |= kinds[code]!;
  }
  const order = totals.map((total, group) => {
    const sum = Number.isFinite(errors[group]) ? total + errors[group]! : total;
    return counts[group] === 0 ? NaN : isAverage ? sum / counts[group]! : sum;
  });
  return typed(order, isAverage ? kindsSeen.fill(KIND.REAL) : kindsSeen);
}

/** Visits each group's ranks in order, NULL aside, all sorted by two counting passes. */
function eachSorted(
  groups: Groups,
  column: StoredColumn,
  visit: (group: number, ranks: Uint32Array, from: number, to: number) => void,
): void {
  const { rows, ids } = groups;
  const { ranks, values } = column;
  const nextOfRank = new Uint32Array(values.size + 1);
  for (let i = 0; i < rows.length; i++) nextOfRank[ranks[rows[i]!]! + 1]!++;
  for (let rank = 1; rank <= values.size; rank++) nextOfRank[rank]! += nextOfRank[rank - 1]!;
  const groupsByRank = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) groupsByRank[nextOfRank[ranks[rows[i]!]!]!++] = ids[i]!;

  const present = countPresent(groups, column);
  const nextOfGroup = new Uint32Array(present.length);
  for (let group = 1; group < present.length; group++)
    nextOfGroup[group] = nextOfGroup[group - 1]! + present[group - 1]!;
  const sorted = new Uint32Array(rows.length);
  for (let rank = 1; rank < values.size; rank++)
    for (let at = nextOfRank[rank - 1]!; at < nextOfRank[rank]!; at++)
      sorted[nextOfGroup[groupsByRank[at]!]!++] = rank;
  nextOfGroup.forEach((end, group) => visit(group, sorted, end - present[group]!, end));
}

function countDistinct(groups: Groups, column: StoredColumn): Measured {
  if (groups.sizes.length === 1) return wholeNumbers([distinctIn(countCodes(column, groups.rows))]);
  const counts = new Uint32Array(groups.sizes.length);
  eachSorted(groups, column, (group, ranks, from, to) => {
    for (let at = from; at < to; at++) counts[group]! += Number(at === from || ranks[at] !== ranks[at - 1]);
  });
  return wholeNumbers(counts);
}

/** As Loupe's median(): the exact middle, which is an INTEGER if it is whole and every number is one. */
function medians(groups: Groups, column: StoredColumn): Measured {
  const { rows, ids, sizes } = groups;
  const { numbers, kinds } = column.values;
  const order = new Float64Array(sizes.length).fill(NaN);
  const kindsSeen = new Uint8Array(sizes.length);
  for (let i = 0; i < rows.length; i++) kindsSeen[ids[i]!]! |= kinds[column.codes[rows[i]!]!]!;
  eachSorted(groups, column, (group, ranks, from, to) => {
    if (to === from) return;
    const [low, high] = [numbers[ranks[(from + to - 1) >>> 1]!]!, numbers[ranks[(from + to) >>> 1]!]!];
    order[group] = (Number.isFinite(low + high) ? (low + high) / 2 : low / 2 + high / 2) + 0;
    if (Math.abs(low % 2) !== Math.abs(high % 2)) kindsSeen[group] = KIND.REAL;
  });
  return typed(order, kindsSeen);
}
