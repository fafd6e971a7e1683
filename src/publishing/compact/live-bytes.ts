import { HEADER_BYTES, WRITE_VERSION_OFFSET } from "../../sqlite/file-format/header";
import { parseHeader } from "../../sqlite/file-format/parse-header";
import { localSizeOf } from "../../sqlite/file-format/table-tree";
import type { Writer } from "../workshop";

// The layout is at https://www.sqlite.org/fileformat2.html

const PAGE_TYPES = { indexInterior: 2, tableInterior: 5, indexLeaf: 10, tableLeaf: 13 };
/** SQLite never uses the page that holds this byte. */
const LOCK_BYTE = 2 ** 30;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function varintAt(page: DataView, offset: number): [value: number, end: number] {
  let value = 0;
  for (let i = 0; i < 8; i++) {
    const byte = page.getUint8(offset + i);
    value = value * 128 + (byte & 127);
    if (byte < 128) return [value, offset + i + 1];
  }
  return [value * 256 + page.getUint8(offset + 8), offset + 9];
}

/** How much of a record stays on its own page. The rest goes to a chain of overflow pages. */
function localBytes(payload: number, usable: number, isTable: boolean): number {
  const most = isTable ? usable - 35 : Math.floor(((usable - 12) * 64) / 255) - 23;
  return payload <= most ? payload : localSizeOf(payload, usable, most);
}

/**
 * Copies a database with zeros in place of every byte that is not in use, for one that VACUUM cannot rebuild.
 * No value is interpreted, so its encoding, collations and functions do not matter. Returns the copy's path.
 * @param roots The first page of each table and index.
 */
export function copyLiveBytes(writer: Writer, path: string, roots: number[]): string {
  const source = writer.source(path);
  const header = viewOf(writer.read(path, 0, HEADER_BYTES));
  const { pageSize = 0, fileSize = source.size } = parseHeader(source.read(0, HEADER_BYTES));
  const usable = pageSize - header.getUint8(20);
  const target = writer.draft();
  const write = (offset: number, bytes: Uint8Array): void => {
    if (!target.write(offset, bytes)) throw new Error("there is no room for the copy");
  };
  const seen = new Set<number>();

  /** `visit` names the spans of the page that are in use. */
  const copyPage = (
    number: number,
    visit: (page: DataView, keep: (from: number, to: number) => void) => void,
  ): void => {
    if (number < 1 || number * pageSize > fileSize || seen.has(number))
      throw new Error("the file is corrupt");
    seen.add(number);
    const page = new Uint8Array(source.read((number - 1) * pageSize, pageSize));
    const kept = new Uint8Array(pageSize);
    visit(viewOf(page), (from, to) => kept.set(page.subarray(from, to), from));
    write((number - 1) * pageSize, kept);
  };

  const copyOverflow = (first: number, bytes: number): void => {
    for (let next = first, left = bytes; left > 0; left -= usable - 4) {
      copyPage(next, (page, keep) => {
        keep(0, Math.min(4 + left, usable));
        next = page.getUint32(0);
      });
    }
  };

  const copyTree = (number: number): void =>
    copyPage(number, (page, keep) => {
      const start = number === 1 ? HEADER_BYTES : 0;
      const type = page.getUint8(start);
      if (!Object.values(PAGE_TYPES).includes(type)) throw new Error("the file is corrupt");
      const isInterior = type < PAGE_TYPES.indexLeaf;
      const isTable = type === PAGE_TYPES.tableInterior || type === PAGE_TYPES.tableLeaf;
      const pointers = start + (isInterior ? 12 : 8);
      const cells = page.getUint16(start + 3);
      keep(0, pointers + 2 * cells);
      // Each gap starts with the place of the next one and its own size.
      for (let gap = page.getUint16(start + 1), last = 0; gap > last; gap = page.getUint16((last = gap)))
        keep(gap, gap + 4);
      for (let i = 0; i < cells; i++) {
        const cell = page.getUint16(pointers + 2 * i);
        if (isInterior) copyTree(page.getUint32(cell));
        const [payload, afterSize] = varintAt(page, cell + (isInterior ? 4 : 0));
        if (isInterior && isTable) {
          keep(cell, afterSize);
          continue;
        }
        const local = localBytes(payload, usable, isTable);
        const end = (isTable ? varintAt(page, afterSize)[1] : afterSize) + local;
        keep(cell, local < payload ? end + 4 : end);
        if (local < payload) copyOverflow(page.getUint32(end), payload - local);
      }
      if (isInterior) copyTree(page.getUint32(start + 8));
    });

  target.truncate(fileSize);
  for (const root of [1, ...roots]) copyTree(root);
  // The list of free pages stays, though the pages on it are now empty.
  for (let trunk = header.getUint32(32); trunk !== 0;) {
    copyPage(trunk, (page, keep) => {
      keep(0, 8 + 4 * page.getUint32(4));
      trunk = page.getUint32(0);
    });
  }
  // With auto_vacuum, pages at fixed intervals record each other page's parent.
  if (header.getUint32(52) !== 0) {
    for (let map = 2; map * pageSize <= fileSize; map += Math.floor(usable / 5) + 1)
      copyPage((map - 1) * pageSize === LOCK_BYTE ? map + 1 : map, (_, keep) => keep(0, usable));
  }
  write(WRITE_VERSION_OFFSET, Uint8Array.of(1, 1));
  return target.finish();
}
