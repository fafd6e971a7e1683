import { DamagedPage, LEAF, uint16At, type TableTree } from "../../sqlite/file-format/table-tree";
import type { Rowids } from "../rowids";
import { LONGEST_VALUE } from "./column-builder";
import { CODED, lengthOf, LENGTHS, RESERVED_LENGTH, RUN_CELLS, type FieldReader } from "./field-reader";

/** So many records of each page are fetched ahead. Where a page has more, the processor sees the pattern by itself. */
const CELLS_FETCHED = 8;

/** A row that ends before a field whose default is not known. */
export interface ShortRow {
  /** Among the leaves that were being read. */
  leaf: number;
  cell: number;
  rowid: number;
}

/**
 * Finds the fields in a table's leaf pages, and has them coded a run of pages at a time.
 * It throws `DamagedPage` at whatever does not add up.
 */
export class RecordReader {
  private fields: FieldReader[] = [];
  /** Where the latest varint ended. */
  private at = 0;
  private lastRowid = -Infinity;
  /** The memory that the pages of the run share, and how many cells they have. */
  private runBuffer: ArrayBufferLike | undefined = undefined;
  private runCells = 0;
  /** Only so that the compiler keeps the reads of `fetchAhead`. */
  fetched = 0;

  constructor(
    private readonly tree: TableTree,
    private readonly rowids: Rowids,
  ) {}

  want(fields: FieldReader[]): void {
    this.fields = fields.toSorted((a, b) => a.index - b.index);
  }

  /** Reads from the first leaf's cell `first` on, and stops before a short row. */
  readLeaves(numbers: number[], first: number): ShortRow | undefined {
    const pages = numbers.map((number) => this.tree.page(number));
    this.fetchAhead(pages);
    let short: ShortRow | undefined;
    for (let leaf = 0; leaf < pages.length && !short; leaf++) {
      const page = pages[leaf]!;
      if (page.buffer !== this.runBuffer || this.runCells >= RUN_CELLS) this.endRun(page.buffer);
      short = this.readLeaf(page, leaf, leaf === 0 ? first : 0);
    }
    this.endRun(undefined);
    return short;
  }

  /** With few rows to a page, most of the time goes on waiting for memory. Loops this short wait for many pages at once. */
  private fetchAhead(pages: Uint8Array[]): void {
    let sum = 0;
    for (let i = 0; i < pages.length; i++) sum ^= pages[i]![0]!;
    for (let i = 0; i < pages.length; i++) {
      const page = pages[i]!;
      const cells = Math.min(uint16At(page, 3), CELLS_FETCHED);
      for (let cell = 0; cell < cells; cell++) sum ^= page[uint16At(page, 8 + 2 * cell)]!;
    }
    this.fetched = sum;
  }

  private endRun(next: ArrayBufferLike | undefined): void {
    if (this.runCells > 0) {
      const [bytes, view] = [new Uint8Array(this.runBuffer!), new DataView(this.runBuffer!)];
      for (const field of this.fields) field.readCells(bytes, view, this.runCells);
    }
    this.runBuffer = next;
    this.runCells = 0;
  }

  private readLeaf(page: Uint8Array, leaf: number, first: number): ShortRow | undefined {
    const { usable, mostLocal } = this.tree;
    const cells = uint16At(page, 3);
    const contentStart = 8 + 2 * cells;
    if (page[0] !== LEAF || cells === 0 || contentStart + 4 * cells > usable) throw new DamagedPage();
    const base = page.byteOffset;
    for (let cell = first; cell < cells; cell++) {
      this.at = uint16At(page, 8 + 2 * cell);
      if (this.at < contentStart) throw new DamagedPage();
      const size = this.varint(page);
      const rowid = this.varint(page);
      const start = this.at;
      const overflows = size > mostLocal;
      const end = start + (overflows ? this.tree.localSize(size) : size);
      if (!(rowid > this.lastRowid && size > 0) || end + (overflows ? 4 : 0) > usable)
        throw new DamagedPage();
      if (!this.locatePlain(page, base, start, end, start + size)) {
        if (!this.codeAny(page, start, end, size)) return { leaf, cell, rowid };
      } else if (overflows) this.codeOverflowing(page, start, end);
      this.runCells++;
      this.rowids.push((this.lastRowid = rowid));
    }
    return undefined;
  }

  /**
   * The quick way, for the usual record, with a short header that has every field.
   * @param base Where the page is in the run's memory.
   * @param end Where the record's part on the page ends, and `wholeEnd` where it would if it did not overflow.
   */
  private locatePlain(page: Uint8Array, base: number, start: number, end: number, wholeEnd: number): boolean {
    const { fields, runCells } = this;
    const headerEnd = start + page[start]!;
    if (page[start]! >= 128 || headerEnd > end || wholeEnd >= RESERVED_LENGTH) return false;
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
      field.types[runCells] = type;
      field.offsets[runCells] = base + offset - length;
    }
    return at < headerEnd ? offset <= wholeEnd : at === headerEnd && offset === wholeEnd;
  }

  /** Of the fields that were located, codes those that are not all on the page. */
  private codeOverflowing(page: Uint8Array, start: number, end: number): void {
    for (const field of this.fields) {
      const type = field.types[this.runCells]!;
      const at = field.offsets[this.runCells]! - page.byteOffset;
      if (at + lengthOf(type) > end)
        field.codeApart(this.runCells, type, this.tree.payload(page, start, end, at - start, lengthOf(type)));
    }
  }

  /** Codes the fields at once, wherever they are. Returns false, having coded none, for a short row. */
  private codeAny(page: Uint8Array, start: number, end: number, size: number): boolean {
    const { tree, fields, runCells } = this;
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
      field.offsets[runCells] = CODED;
      field.types[runCells] = field.defaultCode ?? 0;
      if (type === undefined) continue;
      field.builder.hasLongValue ||= lengthOf(type) > LONGEST_VALUE;
      if (!field.builder.hasLongValue)
        field.codeApart(runCells, type, part(offsets[field.index]!, lengthOf(type)));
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
