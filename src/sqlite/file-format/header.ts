/** The first 100 bytes of a database: https://www.sqlite.org/fileformat2.html#the_database_header */
export const HEADER_BYTES = 100;
export const WRITE_VERSION_OFFSET = 18;
export const READ_VERSION_OFFSET = 19;
/** Either version, in a database that has no write-ahead log. */
export const ROLLBACK_JOURNAL_VERSION = 1;
/** The last byte of four: 1 for UTF-8, 2 for UTF-16le and 3 for UTF-16be. */
export const ENCODING_OFFSET = 59;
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

export function isUtf16(head: Uint8Array): boolean {
  return (head[ENCODING_OFFSET] ?? 0) > 1;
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
