import { DamagedPage, LEAF, type TableTree } from "../../sqlite/file-format/table-tree";
import { LONGEST_VALUE } from "./column-builder";

// Finds the fields in a run of leaf pages, and throws `DamagedPage` at whatever does not add up.
// The pages are copied into arrays that never change, since the browser compiles a loop over those into code three
// times as quick. Every reading shares them, so a run lasts only until the next await.

/** The largest page, and little enough to stay in the processor's cache. */
export const RUN_BYTES = 2 ** 16;
/** A record takes at least six bytes of its page. */
export const MOST_RECORDS = Math.ceil(RUN_BYTES / 6);
/** After the pages comes room for one value that is not all on its page, and then for such headers. */
const VALUE_ROOM = RUN_BYTES;
const HEADER_ROOM = VALUE_ROOM + LONGEST_VALUE;

/** https://www.sqlite.org/fileformat2.html#record_format */
export const TYPE = { NULL: 0, INT64: 6, REAL: 7, ZERO: 8, FIRST_BLOB: 12 } as const;
/** In place of a type: the record is older than the column, and ends before it. */
export const ABSENT = -1;
/** In place of an offset: the value is not all on its page. */
export const ELSEWHERE = -1;
/** Above SQLite's limit. It stands for a reserved type's length too, so that the record does not add up. */
const TOO_LONG = 2 ** 30;
/** By type, for those that one byte names. */
export const LENGTHS = new Int32Array(128).map(
  (_, type) => [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, TOO_LONG, TOO_LONG][type] ?? (type - TYPE.FIRST_BLOB) >> 1,
);
export const lengthOf = (type: number): number =>
  type < 128 ? LENGTHS[type]! : (type - TYPE.FIRST_BLOB) >> 1;

export const bytes = new Uint8Array(2 ** 20);
export const view = new DataView(bytes.buffer);
// Each of these is by record.
export const rowids = new Float64Array(MOST_RECORDS);
/** The field that `advance` last came to. */
export const types = new Int32Array(MOST_RECORDS);
export const offsets = new Int32Array(MOST_RECORDS);
const starts = new Int32Array(MOST_RECORDS);
/** Where its part on the page ends, and where it would end if it did not overflow. */
const pageEnds = new Int32Array(MOST_RECORDS);
const wholeEnds = new Int32Array(MOST_RECORDS);
const headerEnds = new Int32Array(MOST_RECORDS);
const nextTypes = new Int32Array(MOST_RECORDS);
const nextValues = new Int32Array(MOST_RECORDS);

/** Begins a run, before each record's first field. Returns how many records the leaves have. */
export function startRun(tree: TableTree, leaves: number[], rowidBefore: number): number {
  tree.copyPages(leaves, bytes);
  let count = 0;
  for (let leaf = 0; leaf < leaves.length; leaf++)
    count = listCells(leaf * tree.pageSize, tree.usable, count);
  findRecords(tree, count, rowidBefore);
  findHeaders(tree, count);
  return count;
}

/** Notes where each cell starts, and where its page ends. */
function listCells(page: number, usable: number, count: number): number {
  const cells = view.getUint16(page + 3);
  const contentStart = 8 + 2 * cells;
  if (bytes[page] !== LEAF || cells === 0 || contentStart + 4 * cells > usable) throw new DamagedPage();
  for (let at = page + 8; at < page + contentStart; at += 2) {
    const start = view.getUint16(at);
    if (start < contentStart) throw new DamagedPage();
    starts[count] = page + start;
    pageEnds[count++] = page + usable;
  }
  return count;
}

/** Passes each cell's size and rowid, which its record follows. */
function findRecords(tree: TableTree, count: number, rowidBefore: number): void {
  const { mostLocal } = tree;
  for (let record = 0; record < count; record++) {
    let at = starts[record]!;
    const size = smallVarint(at);
    while (bytes[at++]! >= 128);
    const rowidAt = at;
    let rowid = bytes[at]! & 127;
    while (bytes[at++]! >= 128 && at < rowidAt + 8) rowid = rowid * 128 + (bytes[at]! & 127);
    if (bytes[at - 1]! >= 128) rowid = longRowid(rowidAt, ++at);
    const end = at + (size > mostLocal ? tree.localSize(size) : size);
    if (size === 0 || end + (size > mostLocal ? 4 : 0) > pageEnds[record]!) throw new DamagedPage();
    if (!(rowid > (record > 0 ? rowids[record - 1]! : rowidBefore))) throw new DamagedPage();
    rowids[record] = rowid;
    starts[record] = at;
    pageEnds[record] = end;
    wholeEnds[record] = at + size;
  }
  if (rowids[0]! < Number.MIN_SAFE_INTEGER || rowids[count - 1]! > Number.MAX_SAFE_INTEGER)
    throw new DamagedPage();
}

function findHeaders(tree: TableTree, count: number): void {
  for (let record = 0, free = HEADER_ROOM; record < count; record++) {
    let at = starts[record]!;
    const size = smallVarint(at);
    if ((nextValues[record] = at + size) > wholeEnds[record]!) throw new DamagedPage();
    if (at + size > pageEnds[record]!) {
      if (free + size >= bytes.length) throw new DamagedPage();
      copyPart(tree, record, at, size, free);
      at = free;
      free += size;
    }
    headerEnds[record] = at + size;
    while (bytes[at++]! >= 128);
    if ((nextTypes[record] = at) >= headerEnds[record]!) throw new DamagedPage();
  }
}

/** Goes on by some fields in every record, and gives the last of them its `types` and `offsets`. */
export function advance(count: number, fields: number): void {
  for (let record = 0; record < count; record++) {
    const headerEnd = headerEnds[record]!;
    let at = nextTypes[record]!;
    let end = nextValues[record]!;
    let type = ABSENT;
    let start = end;
    let left = fields;
    for (; left > 0 && at < headerEnd; left--) {
      start = end;
      type = bytes[at]!;
      if (type >= 128) {
        type = smallVarint(at);
        while (bytes[at]! >= 128) at++;
      }
      at++;
      end += lengthOf(type);
    }
    if (at < headerEnd ? end > wholeEnds[record]! : at > headerEnd || end !== wholeEnds[record])
      throw new DamagedPage();
    nextTypes[record] = at;
    nextValues[record] = end;
    types[record] = left > 0 ? ABSENT : type;
    offsets[record] = end > pageEnds[record]! ? ELSEWHERE : start;
  }
}

/** Brings a value that is `ELSEWHERE`, and no longer than the longest, into `bytes`. Returns its offset. */
export function fetchValue(tree: TableTree, record: number): number {
  const length = lengthOf(types[record]!);
  copyPart(tree, record, nextValues[record]! - length, length, VALUE_ROOM);
  return VALUE_ROOM;
}

function copyPart(tree: TableTree, record: number, from: number, length: number, to: number): void {
  const start = starts[record]!;
  tree.copyPayload(bytes, start, pageEnds[record]!, from - start, bytes.subarray(to, to + length));
}

function smallVarint(at: number): number {
  let value = bytes[at]! & 127;
  while (bytes[at++]! >= 128) {
    if (value >= TOO_LONG / 128) throw new DamagedPage();
    value = (value << 7) | (bytes[at]! & 127);
  }
  return value;
}

/** A varint of all nine bytes, as a negative rowid is. */
function longRowid(start: number, end: number): number {
  let value = 0n;
  for (const [i, byte] of bytes.subarray(start, end).entries())
    value = i < 8 ? (value << 7n) | BigInt(byte & 127) : (value << 8n) | BigInt(byte);
  return Number(BigInt.asIntN(64, value));
}
