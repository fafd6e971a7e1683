import { release } from "../release";
import { rankDense, type Ranked } from "./dense-ranks";
import { KeySorter } from "./key-sorter";
import { firstWhere, KIND, type ValueList } from "./value-list";

const VALUES_PER_STEP = 200_000;

/** Writes a 32-bit key for each of `ids[from..to)`. Returns false if it is the last key that they have. */
type KeyWriter = (
  list: ValueList,
  ids: Uint32Array,
  keys: Uint32Array,
  from: number,
  to: number,
  depth: number,
) => boolean;

/**
 * First a number's place between the least and the greatest, which tells most apart. Then its bits, turned so that
 * they sort as it does. Last, what tells 1 from 1.0, and 0.0 from -0.0.
 */
const numberKeys: KeyWriter = ({ spans, kinds, numbers }, ids, keys, from, to, depth) => {
  if (depth === 0) placeKeys(numbers, ids, keys);
  for (let i = from; i < to && depth > 0; i++) {
    const id = ids[i]!;
    const low = spans[2 * id]!;
    const high = spans[2 * id + 1]!;
    const flip = high > 0x80000000 || (high === 0x80000000 && low !== 0) ? -1 : 0;
    if (depth === 1) keys[i] = flip ? ~high : high | 0x80000000;
    else keys[i] = depth === 2 ? low ^ flip : 2 * kinds[id]! + (high >>> 31);
  }
  return depth < 3;
};

function placeKeys(numbers: Float64Array, ids: Uint32Array, keys: Uint32Array): void {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < ids.length; i++) {
    const number = numbers[ids[i]!]!;
    if (number < least) least = number;
    if (number > most) most = number;
  }
  const scale = (2 ** 31 - 1) / (most - least);
  if (!(scale > 0 && scale < Infinity)) keys.fill(0);
  else for (let i = 0; i < ids.length; i++) keys[i] = (numbers[ids[i]!]! - least) * scale;
}

/** Four bytes at a time, padded with zeros. Then the length, which tells padding from real zeros. */
const byteKeys: KeyWriter = ({ spans, pool }, ids, keys, from, to, depth) => {
  const skipped = 4 * depth;
  let longest = 0;
  for (let i = from; i < to; i++) {
    const id = ids[i]!;
    const at = spans[2 * id]! + skipped;
    const left = spans[2 * id + 1]! - skipped;
    if (left > longest) longest = left;
    let key = 0;
    if (left >= 4) key = (pool[at]! << 24) | (pool[at + 1]! << 16) | (pool[at + 2]! << 8) | pool[at + 3]!;
    else for (let j = 0; j < left; j++) key |= pool[at + j]! << (24 - 8 * j);
    keys[i] = key;
  }
  if (longest > 0) return true;
  for (let i = from; i < to; i++) keys[i] = spans[2 * ids[i]! + 1]!;
  return false;
};

/** A radix sort from the front. It marks in `repeats`, by id, each value that is the same as the one before it. */
function* sortIds(
  list: ValueList,
  ids: Uint32Array,
  keys: Uint32Array,
  repeats: Uint8Array,
  writeKeys: KeyWriter,
): Generator<void> {
  const sorter = new KeySorter(ids, keys);
  /** Ranges that tie so far, each as its start, its end and its depth. */
  const stack = ids.length > 1 ? [0, ids.length, 0] : [];
  const step = (): void => {
    for (let done = 0; stack.length > 0 && done < VALUES_PER_STEP;) {
      const depth = stack.pop()!;
      const to = stack.pop()!;
      const from = stack.pop()!;
      done += to - from;
      const hasMore = writeKeys(list, ids, keys, from, to, depth);
      sorter.sort(from, to);
      if (hasMore) pushTies(keys, from, to, depth + 1, stack);
      else for (let i = from + 1; i < to; i++) repeats[ids[i]!] = Number(keys[i] === keys[i - 1]);
    }
  };
  for (step(); stack.length > 0; step()) yield;
  sorter.close();
}

function pushTies(keys: Uint32Array, from: number, to: number, depth: number, stack: number[]): void {
  for (let start = from, end = from + 1; end <= to; end++) {
    if (end < to && keys[end] === keys[start]) continue;
    if (end - start > 1) stack.push(start, end, depth);
    start = end;
  }
}

/** Merges the sorted runs `ids[from..middle)` and `ids[middle..to)`, comparing few values when one run is short. */
function merge(list: ValueList, ids: Uint32Array, from: number, middle: number, to: number): void {
  if (from === middle || middle === to) return;
  const [short, long] = [ids.slice(from, middle), ids.slice(middle, to)].sort(
    (a, b) => a.length - b.length,
  ) as [Uint32Array, Uint32Array];
  let [taken, at] = [0, from];
  for (const id of short) {
    const isPast = (index: number): boolean => list.compare(long[index]!, id) > 0;
    let reach = 1;
    while (taken + reach <= long.length && !isPast(taken + reach - 1)) reach *= 2;
    const until = firstWhere(taken + (reach >> 1), Math.min(taken + reach - 1, long.length), isPast);
    while (taken < until) ids[at++] = long[taken++]!;
    ids[at++] = id;
  }
  ids.set(long.subarray(taken), at);
}

/** Kinds that sort together, in order: NULL, numbers, long integers, times, text, BLOBs. */
const RUN_OF_KIND = [0, 1, 1, 3, 2, 4, 5];

/** Puts values in SQLite's order under BINARY, a step at a time. Two are the same only if their type and bytes are. */
export function* sortValues(list: ValueList): Generator<void, Ranked> {
  const dense = yield* rankDense(list);
  if (dense) return dense;
  const [ids, keys, repeats] = [
    new Uint32Array(list.size),
    new Uint32Array(list.size),
    new Uint8Array(list.size),
  ];
  const starts = groupByKind(list, ids);
  for (let run = 1; run + 1 < starts.length; run++) {
    const isNumeric = run === RUN_OF_KIND[KIND.REAL] || run === RUN_OF_KIND[KIND.TIME];
    yield* sortIds(
      list,
      ids.subarray(starts[run], starts[run + 1]),
      keys,
      repeats,
      isNumeric ? numberKeys : byteKeys,
    );
  }
  // A repeat must stay behind its first, so each is pointed at that first and then left out of the merging.
  const [, numbers = 0, longs = 0, times = 0, text = 0, blobs = 0, size = 0] = dropRepeats(
    ids,
    starts,
    repeats,
    keys,
  );
  merge(list, ids, numbers, longs, times);
  merge(list, ids, times, text, blobs);
  const distinct = ids.subarray(0, size);
  const ranked = { values: list.pick(distinct), places: toPlaces(distinct, repeats, keys) };
  release(ids, repeats);
  return ranked;
}

function groupByKind({ kinds, size }: ValueList, ids: Uint32Array): Uint32Array {
  const starts = new Uint32Array(RUN_OF_KIND.length);
  for (let id = 0; id < size; id++) starts[RUN_OF_KIND[kinds[id]!]! + 1]!++;
  for (let run = 1; run < starts.length; run++) starts[run]! += starts[run - 1]!;
  const free = starts.slice();
  for (let id = 0; id < size; id++) ids[free[RUN_OF_KIND[kinds[id]!]!]!++] = id;
  return starts;
}

/** Returns where each run now starts. */
function dropRepeats(
  ids: Uint32Array,
  starts: Uint32Array,
  repeats: Uint8Array,
  firsts: Uint32Array,
): number[] {
  const moved = [0];
  let kept = 0;
  for (let run = 1; run < starts.length; run++) {
    for (let i = starts[run - 1]!, end = starts[run]!; i < end; i++) {
      const id = ids[i]!;
      if (repeats[id]) firsts[id] = ids[kept - 1]!;
      else ids[kept++] = id;
    }
    moved.push(kept);
  }
  return moved;
}

function toPlaces(distinct: Uint32Array, repeats: Uint8Array, firsts: Uint32Array): Uint32Array {
  for (let place = 0; place < distinct.length; place++) firsts[distinct[place]!] = place;
  for (let id = 0; id < repeats.length; id++) if (repeats[id]) firsts[id] = firsts[firsts[id]!]!;
  return firsts;
}
