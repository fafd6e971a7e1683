import { DamagedPage, type TableTree } from "../../sqlite/file-format/table-tree";
import type { Rowids } from "../rowids";
import { LONGEST_VALUE } from "./column-builder";
import { CODED, lengthOf, LENGTHS, type FieldReader } from "./field-reader";

/** A row that ends before a field whose default is not known. */
export interface ShortRow {
  cell: number;
  rowid: number;
}

/** Finds the fields in a table's leaf pages. It throws `DamagedPage` at whatever does not add up. */
export class RecordReader {
  private fields: FieldReader[] = [];
  /** Where the latest varint ended. */
  private at = 0;
  private lastRowid = -Infinity;

  constructor(
    private readonly tree: TableTree,
    private readonly rowids: Rowids,
  ) {}

  want(fields: FieldReader[]): void {
    this.fields = fields.toSorted((a, b) => a.index - b.index);
  }

  /** Reads the cells from `first` on, and stops before a short row. */
  readLeaf(page: Uint8Array, first: number): ShortRow | undefined {
    const { usable, mostLocal } = this.tree;
    const cells = (page[3]! << 8) | page[4]!;
    const contentStart = 8 + 2 * cells;
    if (cells === 0 || contentStart + 4 * cells > usable) throw new DamagedPage();
    let short: ShortRow | undefined;
    for (let cell = first; cell < cells; cell++) {
      this.at = (page[8 + 2 * cell]! << 8) | page[9 + 2 * cell]!;
      if (this.at < contentStart) throw new DamagedPage();
      const size = this.varint(page);
      const rowid = this.varint(page);
      const start = this.at;
      if (!(rowid > this.lastRowid && size > 0)) throw new DamagedPage();
      const isPlain =
        size <= mostLocal && start + size <= usable && this.locatePlain(page, start, start + size, cell);
      if (!isPlain && !this.locateAny(page, start, size, cell)) {
        short = { cell, rowid };
        break;
      }
      this.rowids.push((this.lastRowid = rowid));
    }
    const view = new DataView(page.buffer, page.byteOffset, page.length);
    for (const field of this.fields) field.readCells(page, view, first, short?.cell ?? cells);
    return short;
  }

  /** The quick way, for the usual record: whole on its page, with a short header that has every field. */
  private locatePlain(page: Uint8Array, start: number, end: number, cell: number): boolean {
    const { fields } = this;
    const headerEnd = start + page[start]!;
    if (page[start]! >= 128) return false;
    let at = start + 1;
    let offset = headerEnd;
    let index = 0;
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i]!;
      let type = 0;
      let length = 0;
      for (const wanted = field.index; index <= wanted; index++) {
        type = page[at++]!;
        if (type < 128) length = LENGTHS[type]!;
        else {
          if (type === 128 || page[at]! >= 128) return false;
          type = ((type & 127) << 7) | page[at++]!;
          length = (type - 12) >> 1;
        }
        offset += length;
      }
      field.types[cell] = type;
      field.offsets[cell] = offset - length;
    }
    return at < headerEnd ? offset <= end : at === headerEnd && offset === end;
  }

  /** Codes the fields at once, wherever they are. Returns false, having coded none, for a short row. */
  private locateAny(page: Uint8Array, start: number, size: number, cell: number): boolean {
    const { tree, fields } = this;
    const overflows = size > tree.mostLocal;
    const end = start + (overflows ? tree.localSize(size) : size);
    if (end + (overflows ? 4 : 0) > tree.usable) throw new DamagedPage();
    if (fields.length === 0) return true;
    const part = (offset: number, length: number): Uint8Array =>
      start + offset + length <= end
        ? page.subarray(start + offset, start + offset + length)
        : tree.payload(page, start, end, offset, length);
    this.at = start;
    const headerSize = this.varint(page);
    this.at -= start;
    if (!(headerSize <= size && headerSize > this.at)) throw new DamagedPage();
    const header = part(0, headerSize);
    const [types, offsets]: [number[], number[]] = [[], [headerSize]];
    while (this.at < headerSize && types.length <= fields.at(-1)!.index) {
      const type = this.varint(header);
      if (!(type >= 0) || type === 10 || type === 11) throw new DamagedPage();
      types.push(type);
      offsets.push(offsets.at(-1)! + lengthOf(type));
    }
    if (offsets.at(-1)! > size || (this.at === headerSize && offsets.at(-1) !== size))
      throw new DamagedPage();
    if (fields.some(({ index, defaultCode }) => index >= types.length && defaultCode === undefined))
      return false;

    for (const field of fields) {
      const type = types[field.index];
      field.offsets[cell] = CODED;
      field.types[cell] = field.defaultCode ?? 0;
      if (type === undefined) continue;
      field.builder.hasLongValue ||= lengthOf(type) > LONGEST_VALUE;
      if (field.builder.hasLongValue) continue;
      const bytes = part(offsets[field.index]!, lengthOf(type));
      field.types[cell] = field.codeOf(
        type,
        bytes,
        new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
        0,
      );
    }
    return true;
  }

  private varint(bytes: Uint8Array): number {
    const start = this.at;
    let value = 0;
    for (let at = start; at < start + 4; at++) {
      const byte = bytes[at]!;
      value = (value << 7) | (byte & 127);
      if (byte < 128) return ((this.at = at + 1), value);
    }
    return this.longVarint(bytes, start);
  }

  private longVarint(bytes: Uint8Array, start: number): number {
    let sum = 0;
    for (let at = start; at < start + 7; at++) {
      sum = sum * 128 + (bytes[at]! & 127);
      if (bytes[at]! < 128) return ((this.at = at + 1), sum);
    }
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
}
