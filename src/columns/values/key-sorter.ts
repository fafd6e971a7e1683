import { release } from "../release";

/** So few are sorted by insertion. */
const FEW = 48;
const counts = new Uint32Array(2 ** 11);

/** Sorts ranges of ids by 32-bit keys, which move with them. */
export class KeySorter {
  private spareIds: Uint32Array = new Uint32Array();
  private spareKeys: Uint32Array = new Uint32Array();

  constructor(
    private readonly ids: Uint32Array,
    private readonly keys: Uint32Array,
  ) {}

  sort(from: number, to: number): void {
    if (to - from <= FEW) return insertionSort(this.ids, this.keys, from, to);
    const length = to - from;
    const [ids, keys] = [this.ids.subarray(from, to), this.keys.subarray(from, to)];
    let unsettled = unsettledBits(keys);
    if (unsettled !== 0 && length > this.spareIds.length)
      [this.spareIds, this.spareKeys] = [new Uint32Array(length), new Uint32Array(length)];
    let [source, target] = [
      { ids, keys },
      { ids: this.spareIds.subarray(0, length), keys: this.spareKeys.subarray(0, length) },
    ];
    const bits = length > 2000 ? 11 : 8;
    // From the lowest bits up, passing over those in which no two keys differ.
    while (unsettled !== 0) {
      const shift = 31 - Math.clz32(unsettled & -unsettled);
      deal(source.ids, source.keys, target.ids, target.keys, shift, 2 ** bits - 1);
      unsettled = shift + bits >= 32 ? 0 : unsettled & (-1 << (shift + bits));
      [source, target] = [target, source];
    }
    if (source.ids === ids) return;
    ids.set(source.ids);
    keys.set(source.keys);
  }

  close(): void {
    release(this.spareIds, this.spareKeys);
  }
}

/** The bits in which keys differ, or 0 if they are in order already. */
function unsettledBits(keys: Uint32Array): number {
  let bits = 0;
  let falls = 0;
  for (let i = 1; i < keys.length; i++) {
    bits |= keys[i]! ^ keys[i - 1]!;
    falls |= Number(keys[i]! < keys[i - 1]!);
  }
  return falls ? bits : 0;
}

function deal(
  ids: Uint32Array,
  keys: Uint32Array,
  intoIds: Uint32Array,
  intoKeys: Uint32Array,
  shift: number,
  mask: number,
): void {
  counts.fill(0, 0, mask + 1);
  countDigits(keys, shift, mask);
  for (let digit = 0, at = 0; digit <= mask; digit++) {
    const count = counts[digit]!;
    counts[digit] = at;
    at += count;
  }
  scatter(ids, keys, intoIds, intoKeys, shift, mask);
}

// A long loop has a function of its own, so that compiling it does not wait for the code after it to have run.

function countDigits(keys: Uint32Array, shift: number, mask: number): void {
  for (let i = 0; i < keys.length; i++) counts[(keys[i]! >>> shift) & mask]!++;
}

function scatter(
  ids: Uint32Array,
  keys: Uint32Array,
  intoIds: Uint32Array,
  intoKeys: Uint32Array,
  shift: number,
  mask: number,
): void {
  for (let i = 0; i < keys.length; i++) {
    const at = counts[(keys[i]! >>> shift) & mask]!++;
    intoKeys[at] = keys[i]!;
    intoIds[at] = ids[i]!;
  }
}

function insertionSort(ids: Uint32Array, keys: Uint32Array, from: number, to: number): void {
  for (let i = from + 1; i < to; i++) {
    const id = ids[i]!;
    const key = keys[i]!;
    let j = i;
    for (; j > from && keys[j - 1]! > key; j--) {
      keys[j] = keys[j - 1]!;
      ids[j] = ids[j - 1]!;
    }
    keys[j] = key;
    ids[j] = id;
  }
}
