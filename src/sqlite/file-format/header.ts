/** The first 100 bytes of a database: https://www.sqlite.org/fileformat2.html#the_database_header */
export const HEADER_BYTES = 100;
export const WRITE_VERSION_OFFSET = 18;
export const READ_VERSION_OFFSET = 19;
/** Either version, in a database that has no write-ahead log. */
export const ROLLBACK_JOURNAL_VERSION = 1;
/** The last byte of four: 1 for UTF-8, 2 for UTF-16le and 3 for UTF-16be. */
export const ENCODING_OFFSET = 59;

export function isUtf16(head: Uint8Array): boolean {
  return (head[ENCODING_OFFSET] ?? 0) > 1;
}
