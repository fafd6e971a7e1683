import { TYPE } from "../engines/engine";
import type { Statement } from "./statement";

const BYTES_PER_ENTRY = 48;
const SMALL_INTEGERS = 1024;

/**
 * Numbers the distinct values of a result column from 0, in order of first sight. Values are the same only
 * if their type and bytes are. It reads SQLite's memory in place, since making strings would be far slower.
 */
export class ValueCoder {
  size = 0;
  private nullCode = -1;
  /** By value: its code plus one, or 0. It is quicker than a Map, and most coded integers are small. */
  private readonly smallIntegers = new Int32Array(SMALL_INTEGERS);
  private readonly integers = new Map<number, number>();
  private readonly reals = new Map<number, number>();
  /** An open-addressed table of the other values: each slot is a code plus one, or 0. */
  private slots = new Int32Array(64);
  /** For each code, three numbers: its hash, and where its type and bytes start and end in `pool`. */
  private spans = new Int32Array(3 * 64);
  private pool = new Uint8Array(1024);
  private poolUsed = 0;

  get heldBytes(): number {
    return this.pool.length + this.size * BYTES_PER_ENTRY;
  }

  code({ api, heap, pointer }: Statement, column: number): number {
    const type = api.column_type(pointer, column);
    if (type === TYPE.NULL) return this.nullCode < 0 ? (this.nullCode = this.size++) : this.nullCode;
    if (type === TYPE.INTEGER || type === TYPE.REAL) {
      const value = api.column_double(pointer, column);
      if (type === TYPE.REAL) return this.codeNumber(this.reals, value);
      if (value >= 0 && value < SMALL_INTEGERS) return (this.smallIntegers[value] ||= ++this.size) - 1;
      if (Number.isSafeInteger(value)) return this.codeNumber(this.integers, value);
    }
    // Text is asked for as a BLOB too, which spares SQLite a copy to end it with a zero.
    const start = api.column_blob(pointer, column);
    const end = start + api.column_bytes(pointer, column);
    return this.codeBytes(type, heap.bytes, start, end);
  }

  private codeNumber(codes: Map<number, number>, value: number): number {
    const known = codes.get(value);
    if (known !== undefined) return known;
    codes.set(value, this.size);
    return this.size++;
  }

  private codeBytes(type: number, bytes: Uint8Array, start: number, end: number): number {
    let hash = type;
    for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i]!, 0x01000193);
    hash ^= hash >>> 15;
    const { slots, spans, pool } = this;
    for (let slot = hash & (slots.length - 1); slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const code = slots[slot]! - 1;
      let at = spans[3 * code + 1]!;
      if (spans[3 * code] !== hash || spans[3 * code + 2]! - at !== end - start + 1 || pool[at++] !== type)
        continue;
      let i = start;
      while (i < end && pool[at++] === bytes[i]) i++;
      if (i === end) return code;
    }
    return this.add(hash, type, bytes.subarray(start, end));
  }

  private add(hash: number, type: number, bytes: Uint8Array): number {
    const code = this.size++;
    const end = this.poolUsed + 1 + bytes.length;
    if (end > this.pool.length) this.pool = copyInto(new Uint8Array(2 * end), this.pool);
    if (3 * this.size > this.spans.length) this.spans = copyInto(new Int32Array(6 * this.size), this.spans);
    this.pool[this.poolUsed] = type;
    this.pool.set(bytes, this.poolUsed + 1);
    this.spans.set([hash, this.poolUsed, end], 3 * code);
    this.poolUsed = end;
    if (2 * this.size > this.slots.length) {
      const filled = this.slots.filter(Boolean);
      this.slots = new Int32Array(2 ** Math.ceil(Math.log2(4 * this.size)));
      for (const entry of filled) this.place(entry - 1);
    }
    this.place(code);
    return code;
  }

  private place(code: number): void {
    const { slots } = this;
    let slot = this.spans[3 * code]! & (slots.length - 1);
    while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = code + 1;
  }
}

function copyInto<T extends Uint8Array | Int32Array>(larger: T, old: T): T {
  larger.set(old);
  return larger;
}
