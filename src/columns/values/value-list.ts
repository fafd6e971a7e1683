import { decodeText } from "../../sqlite/text";
import type { SqlValue } from "../../sqlite/values";
import { release } from "../release";
import type { TimeLayout } from "./times";

/** How a value is held. The first four need only `numbers`, and the others are bytes in the pool. */
export const KIND = {
  NULL: 0,
  INTEGER: 1,
  REAL: 2,
  /** Text, packed by the list's layout. */
  TIME: 3,
  /** An integer that a double cannot hold: big-endian with its sign flipped, so that its bytes sort. */
  LONG: 4,
  TEXT: 5,
  BLOB: 6,
} as const;

/** By kind: NULL, then numbers, text and BLOBs, as SQLite orders them. */
const CLASS_OF = [0, 1, 1, 2, 1, 2, 3];
export const CLASS = { NULL: 0, NUMBER: 1, TEXT: 2, BLOB: 3 } as const;
const SIGN = 2n ** 63n;

export function longBytes(value: bigint): Uint8Array {
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setBigUint64(0, value + SIGN);
  return bytes;
}

/** SQLite values in typed arrays, with no object for each. */
export class ValueList {
  /** Over the memory of `numbers`: for a value in the pool, its offset and its length. */
  spans: Uint32Array;
  poolUsed: number;

  constructor(
    public size: number,
    public kinds: Uint8Array,
    public numbers: Float64Array,
    public pool: Uint8Array,
    public layout?: TimeLayout,
  ) {
    this.spans = new Uint32Array(numbers.buffer, numbers.byteOffset, 2 * numbers.length);
    this.poolUsed = pool.length;
  }

  /** A list of just NULL, which is value 0 of every list. */
  static start(): ValueList {
    return new ValueList(1, new Uint8Array(256), new Float64Array(256), new Uint8Array());
  }

  get heldBytes(): number {
    return this.size * 9 + this.poolUsed;
  }

  pushNumber(kind: number, value: number): number {
    if (this.size === this.kinds.length) this.grow();
    this.kinds[this.size] = kind;
    this.numbers[this.size] = value;
    return this.size++;
  }

  pushBytes(kind: number, bytes: Uint8Array, start: number, end: number): number {
    const index = this.pushNumber(kind, 0);
    let at = this.poolUsed;
    this.spans[2 * index] = at;
    this.spans[2 * index + 1] = end - start;
    this.poolUsed += end - start;
    if (this.poolUsed > this.pool.length) this.pool = copyInto(new Uint8Array(2 * this.poolUsed), this.pool);
    const { pool } = this;
    // Making a view costs more than copying a short value.
    if (end - start > 64) pool.set(bytes.subarray(start, end), at);
    else for (let i = start; i < end; i++) pool[at++] = bytes[i]!;
    return index;
  }

  /** The values at some indexes, as a list that shares this one's pool. */
  pick(indexes: Uint32Array): ValueList {
    const [kinds, numbers] = [new Uint8Array(indexes.length), new Float64Array(indexes.length)];
    for (let i = 0; i < indexes.length; i++) {
      kinds[i] = this.kinds[indexes[i]!]!;
      numbers[i] = this.numbers[indexes[i]!]!;
    }
    return new ValueList(indexes.length, kinds, numbers, this.pool.subarray(0, this.poolUsed), this.layout);
  }

  classOf(index: number): number {
    return CLASS_OF[this.kinds[index]!]!;
  }

  /** In a sorted list, where the values of a class begin. */
  startOf(wanted: number): number {
    return firstWhere(0, this.size, (index) => this.classOf(index) >= wanted);
  }

  value(index: number): SqlValue {
    switch (this.kinds[index]) {
      case KIND.NULL:
        return null;
      case KIND.INTEGER:
        return BigInt(this.numbers[index]!);
      case KIND.REAL:
        return this.numbers[index]!;
      case KIND.LONG:
        return new DataView(this.bytes(index).slice().buffer).getBigUint64(0) - SIGN;
      case KIND.BLOB:
        return this.bytes(index).slice();
      default:
        return decodeText(this.bytes(index));
    }
  }

  bytes(index: number): Uint8Array {
    if (this.kinds[index] === KIND.TIME) return this.layout!.unpack(this.numbers[index]!);
    const start = this.spans[2 * index]!;
    return this.pool.subarray(start, start + this.spans[2 * index + 1]!);
  }

  /** For two values of one class: negative, zero or positive, under the BINARY collation in UTF-8. */
  compare(a: number, b: number, listOfB: ValueList = this): number {
    if (this.classOf(a) === CLASS.NUMBER) {
      // JavaScript compares a bigint with a number exactly, as SQLite does.
      const x = this.exactNumber(a);
      const y = listOfB.exactNumber(b);
      return x < y ? -1 : Number(x > y);
    }
    const [x, y] = [this.bytes(a), listOfB.bytes(b)];
    for (let i = 0; i < x.length && i < y.length; i++) if (x[i] !== y[i]) return x[i]! - y[i]!;
    return x.length - y.length;
  }

  private exactNumber(index: number): number | bigint {
    return this.kinds[index] === KIND.LONG ? (this.value(index) as bigint) : this.numbers[index]!;
  }

  private grow(): void {
    // Memory that is never touched costs next to nothing, and each copy touches it.
    const room = Math.ceil(this.size * (this.size < 2 ** 24 ? 4 : 1.5));
    const { kinds, numbers } = this;
    this.kinds = copyInto(new Uint8Array(room), kinds);
    this.numbers = copyInto(new Float64Array(room), numbers);
    release(kinds, numbers);
    this.spans = new Uint32Array(this.numbers.buffer);
  }
}

export function copyInto<T extends { set(values: ArrayLike<number>): void }>(
  larger: T,
  old: ArrayLike<number>,
): T {
  larger.set(old);
  return larger;
}

/** The first index in [from, to) that passes a test which, once passed, stays passed. Otherwise `to`. */
export function firstWhere(from: number, to: number, passes: (index: number) => boolean): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (passes(middle)) to = middle;
    else from = middle + 1;
  }
  return from;
}
