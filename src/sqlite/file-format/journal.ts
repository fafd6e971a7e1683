import { HEADER_BYTES } from "./header";
import { parseHeader } from "./parse-header";
import { viewOf, withChanges, type PageChanges } from "./page-changes";

// https://www.sqlite.org/fileformat2.html#the_rollback_journal
const JOURNAL_MAGIC = 0xd9d505f920a163d7n;
const JOURNAL_HEADER_BYTES = 28;
const CHANGE_COUNTER_OFFSET = 24;
const RECORDS_PER_READ = 256;
const CHECKSUM_STRIDE = 200;

const isPowerOfTwo = (value: number, least: number): boolean =>
  value >= least && value <= 65536 && (value & (value - 1)) === 0;

/** SQLite writes the magic number only once the records after it are safe, and before it changes the database. */
const isHeader = (view: DataView): boolean =>
  view.byteLength === JOURNAL_HEADER_BYTES && view.getBigUint64(0) === JOURNAL_MAGIC;

/** Whether a file is a journal, in use or spent. Its name alone is no proof: `my-journal` may be someone's diary. */
export async function isJournal(name: string, file: Blob): Promise<boolean> {
  if (!name.endsWith("-journal")) return false;
  const start = await viewOf(file, 0, 8);
  return start.byteLength < 8 || [JOURNAL_MAGIC, 0n].includes(start.getBigUint64(0));
}

/**
 * The pages as they were before the transaction that the journal belongs to. Undefined when there is nothing to
 * undo: a journal is emptied, or its header zeroed, on commit. Throws the reason when it cannot be used.
 */
export async function readJournal(database: Blob, journal: Blob): Promise<PageChanges | undefined> {
  const first = await viewOf(journal, 0, JOURNAL_HEADER_BYTES);
  if (!isHeader(first)) return undefined;
  const [pageCount, sectorSize, pageSize] = [first.getUint32(16), first.getUint32(20), first.getUint32(24)];
  if (!isPowerOfTwo(sectorSize, 32) || !isPowerOfTwo(pageSize, 512)) throw new Error("its header is damaged");
  if (pageCount === 0)
    throw new Error("the database's first transaction was never committed, so it holds nothing");
  const offsets = new Map<number, number>();
  const recordBytes = 4 + pageSize + 4;

  /** Returns where the records end, or undefined at one that is torn, which ends the journal. */
  const readSegment = async (start: number, header: DataView): Promise<number | undefined> => {
    // A count of all ones means "to the end of the file", which this reaches by itself.
    for (let left = header.getUint32(8); left > 0;) {
      const count = Math.min(left, RECORDS_PER_READ);
      const records = await viewOf(journal, start, count * recordBytes);
      for (let at = 0; at < count * recordBytes; at += recordBytes) {
        if (at + recordBytes > records.byteLength) return undefined;
        const page = records.getUint32(at);
        let sum = header.getUint32(12);
        for (let i = pageSize - CHECKSUM_STRIDE; i > 0; i -= CHECKSUM_STRIDE)
          sum += records.getUint8(at + 4 + i);
        if (page === 0 || sum >>> 0 !== records.getUint32(at + 4 + pageSize)) return undefined;
        if (!offsets.has(page)) offsets.set(page, start + at + 4);
      }
      start += count * recordBytes;
      left -= count;
    }
    return start;
  };
  for (
    let [start, header] = [0, first];
    isHeader(header);
    header = await viewOf(journal, start, JOURNAL_HEADER_BYTES)
  ) {
    const end = await readSegment(start + sectorSize, header);
    if (end === undefined) break;
    start = Math.ceil(end / sectorSize) * sectorSize;
  }

  const head = await viewOf(database, 0, HEADER_BYTES);
  const before = offsets.has(1) ? await viewOf(journal, offsets.get(1)!, HEADER_BYTES) : head;
  const isOwn =
    head.byteLength === HEADER_BYTES &&
    parseHeader(new Uint8Array(head.buffer)).pageSize === pageSize &&
    (parseHeader(new Uint8Array(before.buffer)).fileSize ?? 0) <= pageCount * pageSize &&
    // The transaction may have got as far as counting itself.
    (head.getUint32(CHANGE_COUNTER_OFFSET) - before.getUint32(CHANGE_COUNTER_OFFSET)) >>> 0 <= 1;
  if (!isOwn) throw new Error("it belongs to another database, or to this one at another time");
  return { pageSize, pageCount, offsets };
}

/** The database as it was at its last commit: the same Blob if the journal has nothing to undo. */
export async function rollBack(database: Blob, journal: Blob): Promise<Blob> {
  const changes = await readJournal(database, journal);
  return changes ? withChanges(database, journal, changes) : database;
}
