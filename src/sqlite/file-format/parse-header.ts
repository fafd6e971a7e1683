import { HEADER_BYTES, READ_VERSION_OFFSET } from "./header";

const MAGIC = "SQLite format 3\0";

export interface Header {
  /** Undefined when the header holds a size that no database has. */
  pageSize: number | undefined;
  /** The length that the file should have. Writers before SQLite 3.7 did not record it. */
  fileSize: number | undefined;
  usesWal: boolean;
}

export function isSqlite(head: Uint8Array): boolean {
  return String.fromCharCode(...head.subarray(0, MAGIC.length)) === MAGIC;
}

export function parseHeader(head: Uint8Array): Header {
  const view = new DataView(head.buffer, head.byteOffset, HEADER_BYTES);
  const stated = view.getUint16(16) === 1 ? 65536 : view.getUint16(16);
  const pageSize = stated >= 512 && (stated & (stated - 1)) === 0 ? stated : undefined;
  const pageCount = view.getUint32(24) === view.getUint32(92) ? view.getUint32(28) : 0;
  return {
    pageSize,
    fileSize: pageSize && pageCount ? pageSize * pageCount : undefined,
    usesWal: head[READ_VERSION_OFFSET] === 2,
  };
}

export const LITTLE_ENDIAN_WAL_MAGIC = 0x377f0682;

export function isWal(head: Uint8Array): boolean {
  return (
    head.length >= 4 &&
    (new DataView(head.buffer, head.byteOffset).getUint32(0) & ~1) === LITTLE_ENDIAN_WAL_MAGIC
  );
}
