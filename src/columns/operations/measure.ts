import { AGGREGATES, isArithmetic, type Aggregate, type Percentile } from "../../common/aggregates";
import { between, Spread, toReal } from "../../sqlite/library/fractions";
import type { SqlValue } from "../../sqlite/values";
import type { Codes, Rows, StoredColumn } from "../column";
import { KIND } from "../values/value-list";
import { countCodes, countDistinctIn, endByCounting } from "./count";
import type { Groups } from "./group";
import { keptWith, MOST_KEPT } from "./kept";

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

/** By group, its numbers' kinds, as bits. Anything for a group that has none. Most columns have only one kind. */
function kindsIn(groups: Groups, { codes, values: { kinds } }: StoredColumn): Uint8Array {
  const kindsSeen = new Uint8Array(groups.sizes.length);
  if (!kinds.includes(KIND.INTEGER)) return kindsSeen.fill(KIND.REAL);
  if (!kinds.includes(KIND.REAL)) return kindsSeen.fill(KIND.INTEGER);
  const { rows, ids } = groups;
  for (let i = 0; i < rows.length; i++) kindsSeen[ids[i]!]! |= kinds[codes[rows[i]!]!]!;
  return kindsSeen;
}

/** The aggregates that are no percentile. */
type Named = Exclude<Aggregate, Percentile | "median">;

const MEASURES: Record<Named, (groups: Groups, column: StoredColumn) => Measured | undefined> = {
  count: (groups, column) => wholeNumbers(countPresent(groups, column)),
  sum: (groups, column) => sums(groups, column, false),
  avg: (groups, column) => sums(groups, column, true),
  stdev: deviations,
  min: (groups, column) => extremes(groups, column, false),
  max: (groups, column) => extremes(groups, column, true),
  distinct: countDistinct,
};

/** Gives undefined where only SQLite can be exact: for a sum past 53 bits, or arithmetic on what is no number. */
export function measure(groups: Groups, aggregate: Aggregate, column?: StoredColumn): Measured | undefined {
  if (!column) return wholeNumbers(groups.sizes);
  // A summary's grid and its chart ask for the same figures, in different orders and numbers.
  return keptWith(
    groups.rows,
    [...groups.keys, column],
    `measure ${aggregate}`,
    () => measureAnew(groups, aggregate, column),
    () => groups.sizes.length <= MOST_KEPT,
  );
}

function measureAnew(groups: Groups, aggregate: Aggregate, column: StoredColumn): Measured | undefined {
  if (isArithmetic(aggregate) && !column.holdsOnlyDoubles) return undefined;
  const { percent } = AGGREGATES[aggregate];
  // A product can overflow, and exact fractions are only of finite numbers.
  const { numbers, size } = column.values;
  const isExact = percent !== undefined || aggregate === "stdev";
  if (isExact && size > 1 && ![numbers[1], numbers[size - 1]].every(Number.isFinite)) return undefined;
  return percent === undefined
    ? MEASURES[aggregate as Named](groups, column)
    : percentiles(groups, column, percent);
}

function countPresent(groups: Groups, { codes, hasNull }: StoredColumn): Uint32Array {
  if (!hasNull) return groups.sizes;
  const { rows, ids, sizes } = groups;
  const counts = sizes.slice();
  for (let i = 0; i < rows.length; i++) if (codes[rows[i]!] === 0) counts[ids[i]!]!--;
  return counts;
}

function extremes(groups: Groups, column: StoredColumn, isMax: boolean): Measured {
  const { ranks, codes, values } = column;
  const end = groups.sizes.length === 1 ? endByCounting(column, groups.rows, isMax) : undefined;
  if (end !== undefined) return { order: [end || NaN], value: () => values.value(end) };
  const { rows, ids, sizes } = groups;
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

/** By group: the sum so far, what rounding has lost of it, and how many numbers it is of. */
interface Sums {
  totals: Float64Array;
  errors: Float64Array;
  counts: Uint32Array;
}

/** Compensated sums, taken in the rows' order as SQLite takes them, so that even the last digit agrees. */
function sums(groups: Groups, column: StoredColumn, isAverage: boolean): Measured | undefined {
  const { rows, sizes } = groups;
  const { codes, values } = column;
  const { numbers, kinds } = values;
  const hasIntegers = kinds.includes(KIND.INTEGER);
  const largest = Math.max(Math.abs(numbers[1] ?? 0), Math.abs(numbers[values.size - 1]!));
  if (hasIntegers && largest * sizes.reduce((a, b) => Math.max(a, b), 0) >= 2 ** 52) return undefined;
  const [totals, errors] = [new Float64Array(sizes.length), new Float64Array(sizes.length)];
  const counts = sizes.slice();
  if (sizes.length === 1) addAll(rows, codes, numbers, { totals, errors, counts });
  else addByGroup(rows, groups.ids, codes, numbers, { totals, errors, counts });
  const order = totals.map((total, group) => {
    const sum = Number.isFinite(errors[group]) ? total + errors[group]! : total;
    return counts[group] === 0 ? NaN : isAverage ? sum / counts[group]! : sum;
  });
  return typed(order, isAverage ? new Uint8Array(order.length).fill(KIND.REAL) : kindsIn(groups, column));
}

const lostInAdding = (before: number, addend: number, total: number): number =>
  Math.abs(before) > Math.abs(addend) ? before - total + addend : addend - total + before;

/** One group needs no ids, and its sum stays out of memory until the end. */
function addAll(rows: Rows, codes: Codes, numbers: Float64Array, { totals, errors, counts }: Sums): void {
  let total = 0;
  let error = 0;
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i]!]!;
    if (code === 0) {
      counts[0]!--;
      continue;
    }
    const before = total;
    total += numbers[code]!;
    error += lostInAdding(before, numbers[code]!, total);
  }
  totals[0] = total;
  errors[0] = error;
}

function addByGroup(
  rows: Rows,
  ids: Uint32Array,
  codes: Codes,
  numbers: Float64Array,
  { totals, errors, counts }: Sums,
): void {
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
    errors[group]! += lostInAdding(before, addend, total);
  }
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
  if (groups.sizes.length === 1) return wholeNumbers([countDistinctIn(column, groups.rows)]);
  const counts = new Uint32Array(groups.sizes.length);
  eachSorted(groups, column, (group, ranks, from, to) => {
    for (let at = from; at < to; at++) counts[group]! += Number(at === from || ranks[at] !== ranks[at - 1]);
  });
  return wholeNumbers(counts);
}

/** Visits each group with how many values it has, NULL aside, and the way to the rank at each place in their order. */
function eachRanked(
  groups: Groups,
  column: StoredColumn,
  visit: (group: number, count: number, rankAt: (place: number) => number) => void,
): void {
  if (groups.sizes.length !== 1)
    return eachSorted(groups, column, (group, ranks, from, to) =>
      visit(group, to - from, (place) => ranks[from + place]!),
    );
  // One group needs no sorting, since its counts are in order already.
  const counts = countCodes(column, groups.rows);
  visit(0, groups.rows.length - counts[0]!, (place) => {
    let rank = 0;
    for (let passed = 0; passed <= place; passed += counts[rank]!) rank++;
    return rank;
  });
}

/** As Loupe's percentile(): exact, and an INTEGER if it is whole and every number is one. */
function percentiles(groups: Groups, column: StoredColumn, percent: number): Measured {
  const { numbers } = column.values;
  const order = new Float64Array(groups.sizes.length).fill(NaN);
  const kindsSeen = kindsIn(groups, column);
  eachRanked(groups, column, (group, count, rankAt) => {
    if (count === 0) return;
    const hundredths = percent * (count - 1);
    const low = numbers[rankAt(Math.floor(hundredths / 100))]!;
    const high = numbers[rankAt(Math.ceil(hundredths / 100))]!;
    if (low === high) return void (order[group] = low + 0);
    const [top, bottom] = between(low, high, [BigInt(hundredths % 100), 100n]);
    order[group] = toReal([top, bottom]);
    if (top % bottom !== 0n) kindsSeen[group] = KIND.REAL;
  });
  return typed(order, kindsSeen);
}

/** As Loupe's stdev(). Its exact sums are slow, so equal numbers are added together. */
function deviations(groups: Groups, column: StoredColumn): Measured {
  const order = new Float64Array(groups.sizes.length).fill(NaN);
  eachSorted(groups, column, (group, ranks, from, to) => {
    if (to - from < 2) return;
    const spread = new Spread();
    for (let start = from, end = from; start < to; start = end) {
      while (end < to && ranks[end] === ranks[start]) end++;
      spread.add(column.values.numbers[ranks[start]!]!, BigInt(end - start));
    }
    order[group] = spread.variance(true)!;
  });
  return typed(order, new Uint8Array(order.length).fill(KIND.REAL));
}
