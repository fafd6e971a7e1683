import { DamagedPage, type TableTree } from "../../sqlite/file-format/table-tree";
import { KIND, longBytes } from "../values/value-list";
import type { Rowids } from "../rowids";
import { LONGEST_VALUE, type ColumnBuilder } from "./column-builder";

/** https://www.sqlite.org/fileformat2.html#record_format */
const TYPE = { NULL: 0, INT64: 6, REAL: 7, ZERO: 8, ONE: 9, FIRST_BLOB: 12 };
const FIXED_SIZES = Uint8Array.of(0, 1, 2, 3, 4, 6, 8, 8, 0, 0);

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);
const wordAt = (bytes: Uint8Array, at: number): number =>
  (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!;

/** One column to read from each record. */
export interface Field {
  /** Its place in the record. */
  index: number;
  builder: ColumnBuilder;
  /** A REAL column stores a whole number as an integer, to save room. */
  isReal: boolean;
  /** For rows that are older than the column, and so end before it. Absent until one is met. */
  defaultCode?: number;
}

/** Reads the cells of a table's leaf pages into columns. It throws `DamagedPage` at whatever does not add up. */
export class RecordReader {
  /** By place in the record. */
  private wanted: (Field | undefined)[] = [];
  private lastRowid = -Infinity;
  /** Where the latest varint ended. */
  private at = 0;

  constructor(
    private readonly tree: TableTree,
    private readonly rowids: Rowids,
  ) {}

  want(fields: Field[]): void {
    const count = Math.max(0, ...fields.map(({ index }) => index + 1));
    this.wanted = Array.from({ length: count }, (_, index) => fields.find((field) => field.index === index));
  }

  /**
   * Reads the cells from `first` on. It stops before a row that lacks a field whose default is not known, and
   * returns that row's cell and rowid.
   */
  readLeaf(page: Uint8Array, first: number): [cell: number, rowid: number] | undefined {
    const { usable, mostLocal } = this.tree;
    const cells = (page[3]! << 8) | page[4]!;
    const contentStart = 8 + 2 * cells;
    if (cells === 0 || contentStart > usable) throw new DamagedPage();
    for (let cell = first; cell < cells; cell++) {
      this.at = (page[8 + 2 * cell]! << 8) | page[9 + 2 * cell]!;
      if (this.at < contentStart) throw new DamagedPage();
      const size = this.varint(page);
      const rowid = this.varint(page);
      const start = this.at;
      const end = start + (size <= mostLocal ? size : this.tree.localSize(size));
      if (!(rowid > this.lastRowid && size > 0 && end + (size <= mostLocal ? 0 : 4) <= usable))
        throw new DamagedPage();
      if (this.wanted.length > 0 && !this.readRecord(page, start, end, size)) return [cell, rowid];
      this.rowids.push((this.lastRowid = rowid));
    }
    return undefined;
  }

  private varint(bytes: Uint8Array): number {
    const start = this.at;
    let value = 0;
    for (let at = start; at < start + 7; at++) {
      const byte = bytes[at]!;
      value = value * 128 + (byte & 127);
      if (byte < 128) return ((this.at = at + 1), value);
    }
    return this.longVarint(bytes, start);
  }

  private longVarint(bytes: Uint8Array, start: number): number {
    const length = bytes[start + 7]! < 128 ? 8 : 9;
    if (start + length > bytes.length) throw new DamagedPage();
    let value = 0n;
    for (const [i, byte] of bytes.subarray(start, start + length).entries())
      value = i < 8 ? (value << 7n) | BigInt(byte & 127) : (value << 8n) | BigInt(byte);
    const number = Number(BigInt.asIntN(64, value));
    if (!Number.isSafeInteger(number)) throw new DamagedPage();
    this.at = start + length;
    return number;
  }

  /** The record is `size` bytes long, of which those from `start` to `end` are on this page. */
  private readRecord(page: Uint8Array, start: number, end: number, size: number): boolean {
    const { wanted } = this;
    this.at = start;
    const headerSize = this.varint(page);
    if (!(headerSize <= size && headerSize > this.at - start)) throw new DamagedPage();
    const isSpilt = start + headerSize > end;
    const header = isSpilt ? this.tree.payload(page, start, end, 0, headerSize) : page;
    const headerEnd = isSpilt ? headerSize : start + headerSize;
    let at = isSpilt ? this.at - start : this.at;
    if (this.lacksDefault(header, at, headerEnd)) return false;

    let offset = headerSize;
    for (let index = 0; index < wanted.length; index++) {
      const field = wanted[index];
      if (at >= headerEnd) {
        field?.builder.add(field.defaultCode!);
        continue;
      }
      let type = header[at++]!;
      if (type >= 128) {
        this.at = at - 1;
        type = this.varint(header);
        at = this.at;
      }
      const length = type >= TYPE.FIRST_BLOB ? (type - TYPE.FIRST_BLOB - (type & 1)) / 2 : FIXED_SIZES[type]!;
      // A type that is reserved has no length, which fails this too.
      if (!(offset + length <= size) || at > headerEnd) throw new DamagedPage();
      if (field !== undefined) {
        if (length > LONGEST_VALUE) field.builder.hasLongValue = true;
        else if (start + offset + length <= end)
          field.builder.add(codeOf(field, type, page, start + offset, length));
        else
          field.builder.add(
            codeOf(field, type, this.tree.payload(page, start, end, offset, length), 0, length),
          );
      }
      offset += length;
    }
    if (at === headerEnd && offset !== size) throw new DamagedPage();
    return true;
  }

  private lacksDefault(header: Uint8Array, at: number, end: number): boolean {
    const { wanted } = this;
    // A type takes a byte or so, and the last byte of each is below 128.
    let present = 0;
    for (let i = at; i < end && present < wanted.length; i++) present += (header[i]! >> 7) ^ 1;
    for (let index = present; index < wanted.length; index++)
      if (wanted[index] && wanted[index]!.defaultCode === undefined) return true;
    return false;
  }
}

function codeOf(
  { builder: { coder }, isReal }: Field,
  type: number,
  bytes: Uint8Array,
  at: number,
  length: number,
): number {
  if (type >= TYPE.FIRST_BLOB)
    return type & 1 ? coder.text(bytes, at, at + length) : coder.bytes(KIND.BLOB, bytes, at, at + length);
  if (type === TYPE.NULL) return 0;
  if (type === TYPE.REAL) {
    words[1] = wordAt(bytes, at);
    words[0] = wordAt(bytes, at + 4);
    return Number.isNaN(double[0]) ? 0 : coder.number(KIND.REAL, double[0]!);
  }
  let value = type - TYPE.ZERO;
  if (type === TYPE.INT64) value = wordAt(bytes, at) * 2 ** 32 + (wordAt(bytes, at + 4) >>> 0);
  else if (length > 0) {
    value = (bytes[at]! << 24) >> 24;
    for (let i = 1; i < length; i++) value = value * 256 + bytes[at + i]!;
  }
  if (isReal) return coder.number(KIND.REAL, value);
  if (type !== TYPE.INT64 || Number.isSafeInteger(value)) return coder.integer(value);
  return coder.bytes(
    KIND.LONG,
    longBytes(new DataView(bytes.buffer, bytes.byteOffset + at).getBigInt64(0)),
    0,
    8,
  );
}
