import { closeSync, ftruncateSync, openSync, writeSync } from "node:fs";
import { HEADER_BYTES, parseHeader, WRITE_VERSION_OFFSET } from "../../sqlite/file-format/header";
import { fileSource } from "../disk";
import { temporaryPath } from "../scratch";

// The layout is at https://www.sqlite.org/fileformat2.html

const PAGE_TYPES = { indexInterior: 2, tableInterior: 5, indexLeaf: 10, tableLeaf: 13 };
/** SQLite never uses the page that holds this byte. */
const LOCK_BYTE = 2 ** 30;

function varintAt(page: Buffer, offset: number): [value: number, end: number] {
  let value = 0;
  for (let i = 0; i < 8; i++) {
    const byte = page.readUInt8(offset + i);
    value = value * 128 + (byte & 127);
    if (byte < 128) return [value, offset + i + 1];
  }
  return [value * 256 + page.readUInt8(offset + 8), offset + 9];
}

/** How much of a record stays on its own page. The rest goes to a chain of overflow pages. */
function localBytes(payload: number, usable: number, isTable: boolean): number {
  const most = isTable ? usable - 35 : Math.floor(((usable - 12) * 64) / 255) - 23;
  if (payload <= most) return payload;
  const least = Math.floor(((usable - 12) * 32) / 255) - 23;
  const fitted = least + ((payload - least) % (usable - 4));
  return fitted <= most ? fitted : least;
}

/**
 * Copies a database with zeros in place of every byte that is not in use, for one that VACUUM cannot rebuild.
 * No value is interpreted, so its encoding, collations and functions do not matter. Returns the copy's path.
 * @param roots The first page of each table and index.
 */
export function copyLiveBytes(path: string, roots: number[]): string {
  const source = fileSource(path);
  const header = Buffer.from(source.read(0, HEADER_BYTES));
  const { pageSize = 0, fileSize = source.size } = parseHeader(header);
  const usable = pageSize - header[20]!;
  const target = temporaryPath();
  const output = openSync(target, "w");
  const seen = new Set<number>();

  /** `visit` names the spans of the page that are in use. */
  const copyPage = (
    number: number,
    visit: (page: Buffer, keep: (from: number, to: number) => void) => void,
  ): void => {
    if (number < 1 || number * pageSize > fileSize || seen.has(number))
      throw new Error("the file is corrupt");
    seen.add(number);
    const page = Buffer.from(source.read((number - 1) * pageSize, pageSize));
    const kept = Buffer.alloc(pageSize);
    visit(page, (from, to) => page.copy(kept, from, from, to));
    writeSync(output, kept, 0, pageSize, (number - 1) * pageSize);
  };

  const copyOverflow = (first: number, bytes: number): void => {
    for (let next = first, left = bytes; left > 0; left -= usable - 4) {
      copyPage(next, (page, keep) => {
        keep(0, Math.min(4 + left, usable));
        next = page.readUInt32BE(0);
      });
    }
  };

  const copyTree = (number: number): void =>
    copyPage(number, (page, keep) => {
      const start = number === 1 ? HEADER_BYTES : 0;
      const type = page[start]!;
      if (!Object.values(PAGE_TYPES).includes(type)) throw new Error("the file is corrupt");
      const isInterior = type < PAGE_TYPES.indexLeaf;
      const isTable = type === PAGE_TYPES.tableInterior || type === PAGE_TYPES.tableLeaf;
      const pointers = start + (isInterior ? 12 : 8);
      const cells = page.readUInt16BE(start + 3);
      keep(0, pointers + 2 * cells);
      // Each gap starts with the place of the next one and its own size.
      for (
        let gap = page.readUInt16BE(start + 1), last = 0;
        gap > last;
        gap = page.readUInt16BE((last = gap))
      )
        keep(gap, gap + 4);
      for (let i = 0; i < cells; i++) {
        const cell = page.readUInt16BE(pointers + 2 * i);
        if (isInterior) copyTree(page.readUInt32BE(cell));
        const [payload, afterSize] = varintAt(page, cell + (isInterior ? 4 : 0));
        if (isInterior && isTable) {
          keep(cell, afterSize);
          continue;
        }
        const local = localBytes(payload, usable, isTable);
        const end = (isTable ? varintAt(page, afterSize)[1] : afterSize) + local;
        keep(cell, local < payload ? end + 4 : end);
        if (local < payload) copyOverflow(page.readUInt32BE(end), payload - local);
      }
      if (isInterior) copyTree(page.readUInt32BE(start + 8));
    });

  try {
    ftruncateSync(output, fileSize);
    for (const root of [1, ...roots]) copyTree(root);
    // The list of free pages stays, though the pages on it are now empty.
    for (let trunk = header.readUInt32BE(32); trunk !== 0;) {
      copyPage(trunk, (page, keep) => {
        keep(0, 8 + 4 * page.readUInt32BE(4));
        trunk = page.readUInt32BE(0);
      });
    }
    // With auto_vacuum, pages at fixed intervals record each other page's parent.
    if (header.readUInt32BE(52) !== 0) {
      for (let map = 2; map * pageSize <= fileSize; map += Math.floor(usable / 5) + 1)
        copyPage((map - 1) * pageSize === LOCK_BYTE ? map + 1 : map, (_, keep) => keep(0, usable));
    }
    writeSync(output, Uint8Array.of(1, 1), 0, 2, WRITE_VERSION_OFFSET);
    return target;
  } finally {
    closeSync(output);
  }
}
