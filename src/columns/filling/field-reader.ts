import { KIND, longBytes } from "../values/value-list";
import type { ColumnBuilder } from "./column-builder";

/** https://www.sqlite.org/fileformat2.html#record_format */
const TYPE = { NULL: 0, INT64: 6, REAL: 7, ZERO: 8, FIRST_BLOB: 12 };
/** Stands for a reserved type's length, so that a record of any usual size does not add up. */
export const RESERVED_LENGTH = 2 ** 24;
/** By type, for those that one byte names. */
export const LENGTHS = Int32Array.from(
  { length: 128 },
  (_, type) =>
    [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, RESERVED_LENGTH, RESERVED_LENGTH][type] ?? (type - TYPE.FIRST_BLOB) >> 1,
);
export const lengthOf = (type: number): number =>
  type < 128 ? LENGTHS[type]! : Math.floor((type - TYPE.FIRST_BLOB) / 2);

/** In place of an offset: the cell's `types` entry is its code already. */
export const CODED = -1;
/** A run of pages ends once it has so many cells, while they are still in the processor's cache. */
export const RUN_CELLS = 1024;
/** A page of 64 KB has room for 2 ** 14 cells of the smallest size. */
const MOST_CELLS = RUN_CELLS + 2 ** 14;
const RECENT_BITS = 15;
/** The last type whose values take eight bytes or fewer. */
const LAST_SHORT_TYPE = TYPE.FIRST_BLOB + 17;
/** By length, the bits that a value has of two little-endian words. */
const LOW_MASKS = Int32Array.of(0, 0xff, 0xffff, 0xffffff, -1, -1, -1, -1, -1);
const HIGH_MASKS = Int32Array.of(0, 0, 0, 0, 0, 0xff, 0xffff, 0xffffff, -1);

/** Codes one column's values, a run of pages at a time, so that its loop sees values of one kind. */
export class FieldReader {
  /** By cell of the run in hand. */
  readonly types = new Int32Array(MOST_CELLS);
  readonly offsets = new Int32Array(MOST_CELLS);
  /** For rows that are older than the column, and so end before it. Absent until one is met. */
  defaultCode: number | undefined = undefined;
  /** Only so that the compiler keeps the reads of `fetchAhead`. */
  fetched = 0;
  /** Short values as they are on the page, by hash: two words, the type and the code. Most need no more decoding. */
  private readonly recent = new Int32Array(4 << RECENT_BITS);
  /** A REAL column stores a whole number as an integer, to save room. */
  private readonly isReal: boolean;

  /** @param index Its place in the record. */
  constructor(
    readonly builder: ColumnBuilder,
    readonly index: number,
  ) {
    this.isReal = builder.spec.affinity === "REAL";
  }

  readCells(bytes: Uint8Array, view: DataView, count: number): void {
    const { types, offsets, recent, builder } = this;
    const lastShort = builder.coder.findsRepeats ? LAST_SHORT_TYPE : -1;
    const lastOffset = bytes.length - 8;
    const codes = builder.batch;
    let used = builder.reserve(count);
    this.fetchAhead(bytes, count);
    for (let cell = 0; cell < count; cell++) {
      const type = types[cell]!;
      const at = offsets[cell]!;
      if (at === CODED) codes[used++] = type;
      else if (type > lastShort || at > lastOffset) codes[used++] = this.codeOf(type, bytes, view, at);
      else {
        const length = LENGTHS[type]!;
        const low = view.getInt32(at, true) & LOW_MASKS[length]!;
        const high = view.getInt32(at + 4, true) & HIGH_MASKS[length]!;
        const slot =
          (Math.imul(Math.imul(low + type, 0x9e3779b1) ^ high ^ (high >>> 16), 0x85ebca6b) >>>
            (32 - RECENT_BITS)) <<
          2;
        if (recent[slot] !== low || recent[slot + 1] !== high || recent[slot + 2] !== type) {
          recent[slot] = low;
          recent[slot + 1] = high;
          recent[slot + 2] = type;
          recent[slot + 3] = this.codeOf(type, bytes, view, at);
        }
        codes[used++] = recent[slot + 3]!;
      }
    }
  }

  /** A loop this short waits for many places in memory at once, where the next would wait for each in turn. */
  private fetchAhead(bytes: Uint8Array, count: number): void {
    const { offsets } = this;
    let sum = 0;
    for (let cell = 0; cell < count; cell++) sum ^= bytes[Math.max(0, offsets[cell]! - 1)]!;
    this.fetched = sum;
  }

  /** For a value that is not in the run's memory. */
  codeApart(cell: number, type: number, bytes: Uint8Array): void {
    this.offsets[cell] = CODED;
    this.types[cell] = this.codeOf(
      type,
      bytes,
      new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
      0,
    );
  }

  private codeOf(type: number, bytes: Uint8Array, view: DataView, at: number): number {
    const { coder } = this.builder;
    if (type >= TYPE.FIRST_BLOB) {
      const end = at + ((type - TYPE.FIRST_BLOB) >> 1);
      return type & 1 ? coder.text(bytes, at, end) : coder.bytes(KIND.BLOB, bytes, at, end);
    }
    if (type === TYPE.NULL) return 0;
    if (type === TYPE.REAL) {
      const real = view.getFloat64(at);
      return Number.isNaN(real) ? 0 : coder.number(KIND.REAL, real);
    }
    let value = type - TYPE.ZERO;
    if (type === TYPE.INT64) value = view.getInt32(at) * 2 ** 32 + view.getUint32(at + 4);
    else if (type < TYPE.INT64) {
      value = view.getInt8(at);
      for (let i = 1; i < LENGTHS[type]!; i++) value = value * 256 + bytes[at + i]!;
    }
    if (this.isReal) return coder.number(KIND.REAL, value);
    if (type !== TYPE.INT64 || Number.isSafeInteger(value)) return coder.integer(value);
    return coder.bytes(KIND.LONG, longBytes(view.getBigInt64(at)), 0, 8);
  }
}
