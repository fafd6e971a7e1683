import { HEADER_BYTES, READ_VERSION_OFFSET, WRITE_VERSION_OFFSET } from "./header";
import { LITTLE_ENDIAN_WAL_MAGIC, parseHeader } from "./parse-header";
import { viewOf, withChanges, type PageChanges } from "./page-changes";

// https://www.sqlite.org/fileformat2.html#the_write_ahead_log
const LOG_HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 24;
const FRAMES_PER_READ = 256;

type Checksum = [number, number];

function checksum(
  view: DataView,
  start: number,
  end: number,
  littleEndian: boolean,
  [a, b]: Checksum,
): Checksum {
  for (let at = start; at < end; at += 8) {
    a = (a + view.getUint32(at, littleEndian) + b) >>> 0;
    b = (b + view.getUint32(at + 4, littleEndian) + a) >>> 0;
  }
  return [a, b];
}

const holds = (view: DataView, at: number, [a, b]: Checksum): boolean =>
  view.getUint32(at) === a && view.getUint32(at + 4) === b;

/** The latest committed copy of each page. The count is 0 if nothing was committed. */
async function readCommitted(log: Blob): Promise<PageChanges> {
  const header = await viewOf(log, 0, LOG_HEADER_BYTES);
  const littleEndian =
    header.byteLength === LOG_HEADER_BYTES && header.getUint32(0) === LITTLE_ENDIAN_WAL_MAGIC;
  let sum = header.byteLength === LOG_HEADER_BYTES && checksum(header, 0, 24, littleEndian, [0, 0]);
  if (!sum || !holds(header, 24, sum)) throw new Error("its header is damaged");
  const committed: PageChanges = { pageSize: header.getUint32(8), pageCount: 0, offsets: new Map() };
  const frameBytes = FRAME_HEADER_BYTES + committed.pageSize;
  const pending = new Map<number, number>();

  for (let start = LOG_HEADER_BYTES; start < log.size; start += FRAMES_PER_READ * frameBytes) {
    const frames = await viewOf(log, start, FRAMES_PER_READ * frameBytes);
    for (let at = 0; at + frameBytes <= frames.byteLength; at += frameBytes) {
      sum = checksum(frames, at, at + 8, littleEndian, sum);
      sum = checksum(frames, at + FRAME_HEADER_BYTES, at + frameBytes, littleEndian, sum);
      // The log ends at the first frame that is torn, or left over from before a checkpoint.
      if (frames.getBigUint64(at + 8) !== header.getBigUint64(16) || !holds(frames, at + 16, sum))
        return committed;
      pending.set(frames.getUint32(at), start + at + FRAME_HEADER_BYTES);
      if (frames.getUint32(at + 4) === 0) continue;
      committed.pageCount = frames.getUint32(at + 4);
      for (const [page, offset] of pending) committed.offsets.set(page, offset);
      pending.clear();
    }
  }
  return committed;
}

/** What a checkpoint would change, if anything. Throws the reason when the log cannot belong to the database. */
export async function readWal(database: Blob, log: Blob): Promise<PageChanges | undefined> {
  const changes = log.size > 0 ? await readCommitted(log) : undefined;
  if (!changes?.pageCount) return undefined;
  const head = new Uint8Array((await viewOf(database, 0, HEADER_BYTES)).buffer);
  if (parseHeader(head).pageSize !== changes.pageSize) throw new Error("it belongs to another database");
  return changes;
}

/** The database as a checkpoint would leave it. */
export async function foldWal(database: Blob, log: Blob): Promise<Blob> {
  const changes = await readWal(database, log);
  return withoutWalMark(changes ? withChanges(database, log, changes) : database);
}

function withoutWalMark(database: Blob): Blob {
  return new Blob([
    database.slice(0, WRITE_VERSION_OFFSET),
    Uint8Array.of(1, 1),
    database.slice(READ_VERSION_OFFSET + 1),
  ]);
}
