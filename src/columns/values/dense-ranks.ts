import { release } from "../release";
import { KIND, ValueList } from "./value-list";

/** Up to this many possible values for each that is there, a bit for each costs less than a sort. */
const SPARSEST = 64;
const WIDEST = 2 ** 30;
/** With this share of its values left, a list's own memory wastes less than a second would add to the peak. */
const WORTH_REUSING = 3 / 4;

export interface Ranked {
  /** The distinct values, in order. */
  values: ValueList;
  /** For each index, its value's place among them. */
  places: Uint32Array;
}

/**
 * Orders whole numbers or times that lie close together, by marking each in a bitmap. Undefined for any other list.
 * The result may take over the list's memory.
 */
export function* rankDense(list: ValueList): Generator<void, Ranked | undefined> {
  const [kind, numbers] = [list.kinds[1]!, list.numbers.subarray(0, list.size)];
  if ((kind !== KIND.INTEGER && kind !== KIND.TIME) || !isAll(list.kinds, kind, list.size)) return undefined;
  const [least, most] = extentOf(numbers);
  if (most - least >= Math.min(SPARSEST * list.size, WIDEST)) return undefined;
  // Each word of marks is followed by the place of its first value, so that a look-up misses the cache once.
  // New memory that is read before it is written costs the system twice.
  const marks = new Int32Array(2 * (((most - least) >>> 5) + 1)).fill(0);
  mark(numbers, least, marks);
  yield;
  const size = countPlaces(marks);
  const places = placesOf(numbers, least, marks);
  yield;
  const { kinds, numbers: sorted } =
    size > list.size * WORTH_REUSING
      ? list
      : { kinds: new Uint8Array(size).fill(kind, 1), numbers: new Float64Array(size) };
  writeMarked(marks, least, sorted);
  release(marks);
  return {
    values: new ValueList(
      size,
      kinds.subarray(0, size),
      sorted.subarray(0, size),
      new Uint8Array(),
      list.layout,
    ),
    places,
  };
}

function isAll(kinds: Uint8Array, kind: number, size: number): boolean {
  for (let i = 1; i < size; i++) if (kinds[i] !== kind) return false;
  return true;
}

function extentOf(numbers: Float64Array): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 1; i < numbers.length; i++) {
    if (numbers[i]! < least) least = numbers[i]!;
    if (numbers[i]! > most) most = numbers[i]!;
  }
  return [least, most];
}

function mark(numbers: Float64Array, least: number, marks: Int32Array): void {
  for (let i = 1; i < numbers.length; i++) {
    const offset = (numbers[i]! - least) | 0;
    marks[(offset >>> 5) << 1]! |= 1 << offset;
  }
}

export function bitsIn(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Writes each word's first place. Returns how many values there are, with NULL. */
function countPlaces(marks: Int32Array): number {
  let place = 1;
  for (let at = 0; at < marks.length; at += 2) {
    marks[at + 1] = place;
    place += bitsIn(marks[at]!);
  }
  return place;
}

function placesOf(numbers: Float64Array, least: number, marks: Int32Array): Uint32Array {
  const places = new Uint32Array(numbers.length);
  for (let i = 1; i < numbers.length; i++) {
    const offset = (numbers[i]! - least) | 0;
    const at = (offset >>> 5) << 1;
    places[i] = marks[at + 1]! + bitsIn(marks[at]! & ~(-1 << offset));
  }
  return places;
}

function writeMarked(marks: Int32Array, least: number, numbers: Float64Array): void {
  for (let at = 0, place = 1; at < marks.length; at += 2)
    for (let word = marks[at]!; word !== 0; word &= word - 1)
      numbers[place++] = least + (16 * at + 31 - Math.clz32(word & -word));
}
