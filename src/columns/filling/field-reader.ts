import type { TableTree } from "../../sqlite/file-format/table-tree";
import { KIND, longBytes } from "../values/value-list";
import { LONGEST_VALUE, type ColumnBuilder } from "./column-builder";
import {
  ABSENT,
  bytes,
  ELSEWHERE,
  fetchValue,
  lengthOf,
  LENGTHS,
  MOST_RECORDS,
  offsets,
  TYPE,
  types,
  view,
} from "./records";

/** Enough for most of some thousand values to have a slot each, and few enough to stay in the processor's cache. */
const SLOT_BITS = 16;
const MOST_RECALLED = 2 ** 16;
/** The last type whose values take eight bytes or fewer. */
const LAST_SHORT_TYPE = TYPE.FIRST_BLOB + 17;
const masksAfter = (skipped: number): Int32Array =>
  LENGTHS.map((length) => 2 ** (8 * Math.max(0, Math.min(4, length - skipped))) - 1);
/** By type, the bits that a short value has of two little-endian words. */
const LOW_MASKS = masksAfter(0);
const HIGH_MASKS = masksAfter(4);

/** By record of the run in hand. */
const codes = new Int32Array(MOST_RECORDS);
/** The records that `recall` had no code for. */
const missed = new Int32Array(MOST_RECORDS + 1);

/** Codes one column's values, a run of pages at a time, so that its loops see values of one kind. */
export class FieldReader {
  /** For rows that are older than the column, and so end before it. Absent until one is met. */
  defaultCode: number | undefined = undefined;
  /** By the hash of a short value as it is on the page, the code that it may have. Most need no more decoding. */
  private readonly slots = new Uint16Array(2 ** SLOT_BITS);
  /** By code, that value's two words and its type. */
  private readonly known = new Int32Array(3 * MOST_RECALLED);
  /** A REAL column stores a whole number as an integer, to save room. */
  private readonly isReal: boolean;

  /** @param index Its place in the record. */
  constructor(
    readonly builder: ColumnBuilder,
    readonly index: number,
    private readonly tree: TableTree,
  ) {
    this.isReal = builder.spec.affinity === "REAL";
  }

  /** Adds the field that the run has come to. It adds nothing, and returns a record, if that one needs the default. */
  read(count: number): number | undefined {
    const { slots, known, builder } = this;
    const lacking = this.codeMissed(
      builder.coder.findsRepeats ? recall(slots, known, count) : missAll(count),
    );
    if (lacking === undefined) builder.addAll(codes.subarray(0, count));
    return lacking;
  }

  private codeMissed(count: number): number | undefined {
    const { slots, known, builder, defaultCode } = this;
    const lastShort = builder.coder.findsRepeats ? LAST_SHORT_TYPE : -1;
    for (let i = 0; i < count; i++) {
      const record = missed[i]!;
      const type = types[record]!;
      let at = offsets[record]!;
      if (type === ABSENT) {
        if (defaultCode === undefined) return record;
        codes[record] = defaultCode;
        continue;
      }
      if (at === ELSEWHERE) {
        builder.hasLongValue ||= lengthOf(type) > LONGEST_VALUE;
        if (builder.hasLongValue) continue;
        at = fetchValue(this.tree, record);
      }
      const code = (codes[record] = this.codeOf(type, at));
      if (type > lastShort || code >= MOST_RECALLED) continue;
      const low = (known[3 * code] = view.getInt32(at, true) & LOW_MASKS[type]!);
      const high = (known[3 * code + 1] = view.getInt32(at + 4, true) & HIGH_MASKS[type]!);
      known[3 * code + 2] = type;
      slots[slotOf(type, low, high)] = code;
    }
    return undefined;
  }

  private codeOf(type: number, at: number): number {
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

function slotOf(type: number, low: number, high: number): number {
  return (
    Math.imul(Math.imul(low ^ (type << 24), 0x9e3779b1) ^ high ^ (high >>> 16), 0x85ebca6b) >>>
    (32 - SLOT_BITS)
  );
}

/**
 * Gives each record the code that its value had lately, and returns how many it lists in `missed` instead. It has no
 * branch, so the processor waits for many slots at once.
 */
function recall(slots: Uint16Array, known: Int32Array, count: number): number {
  let misses = 0;
  for (let record = 0; record < count; record++) {
    const type = types[record]!;
    const isElsewhere = offsets[record]! >> 31;
    const at = offsets[record]! & ~isElsewhere;
    const low = view.getInt32(at, true) & LOW_MASKS[type & 127]!;
    const high = view.getInt32(at + 4, true) & HIGH_MASKS[type & 127]!;
    const code = (codes[record] = slots[slotOf(type, low, high)]!);
    const differs =
      (known[3 * code]! ^ low) | (known[3 * code + 1]! ^ high) | (known[3 * code + 2]! ^ type) | isElsewhere;
    missed[misses] = record;
    misses += 1 - (Math.clz32(differs) >> 5);
  }
  return misses;
}

function missAll(count: number): number {
  for (let record = 0; record < count; record++) missed[record] = record;
  return count;
}
