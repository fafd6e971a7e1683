import {
  HEADER_BYTES,
  LITTLE_ENDIAN_WAL_MAGIC,
  parseHeader,
  READ_VERSION_OFFSET,
  WRITE_VERSION_OFFSET,
} from "./header";

// https://www.sqlite.org/fileformat2.html#the_write_ahead_log
const LOG_HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 24;
const FRAMES_PER_READ = 256;

type Checksum = [number, number];

async function viewOf(blob: Blob, start: number, length: number): Promise<DataView<ArrayBuffer>> {
  return new DataView(await blob.slice(start, start + length).arrayBuffer());
}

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

interface Committed {
  pageSize: number;
  /** The database's length in pages after the last commit, or 0 if there is none. */
  pageCount: number;
  /** Where in the log the latest committed copy of each page starts. */
  offsets: Map<number, number>;
}

async function readCommitted(log: Blob): Promise<Committed> {
  const header = await viewOf(log, 0, LOG_HEADER_BYTES);
  const littleEndian =
    header.byteLength === LOG_HEADER_BYTES && header.getUint32(0) === LITTLE_ENDIAN_WAL_MAGIC;
  let sum = header.byteLength === LOG_HEADER_BYTES && checksum(header, 0, 24, littleEndian, [0, 0]);
  if (!sum || !holds(header, 24, sum)) throw new Error("its header is damaged");
  const committed: Committed = { pageSize: header.getUint32(8), pageCount: 0, offsets: new Map() };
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

/**
 * The database as a checkpoint would leave it, made of slices of the two files, so neither is copied.
 * Throws the reason when the log cannot belong to the database.
 */
export async function foldWal(database: Blob, log: Blob): Promise<Blob> {
  const { pageSize, pageCount, offsets } =
    log.size > 0 ? await readCommitted(log) : ({ pageCount: 0 } as Committed);
  if (pageCount === 0) return withoutWalMark(database);
  const head = new Uint8Array(await database.slice(0, HEADER_BYTES).arrayBuffer());
  if (parseHeader(head).pageSize !== pageSize) throw new Error("it belongs to another database");

  const parts: BlobPart[] = [];
  let done = 0;
  const keepOriginalUpTo = (end: number): void => {
    const original = database.slice(done, end);
    // SQLite never writes the page that holds its locks, so a file that grew past it has a hole.
    const hole = end - done - original.size;
    if (hole > 64 * pageSize) throw new Error("it belongs to a larger database");
    parts.push(original, new Uint8Array(hole));
  };
  for (const [page, offset] of [...offsets].filter(([page]) => page <= pageCount).sort(([a], [b]) => a - b)) {
    if ((page - 1) * pageSize > done) keepOriginalUpTo((page - 1) * pageSize);
    parts.push(log.slice(offset, offset + pageSize));
    done = page * pageSize;
  }
  keepOriginalUpTo(pageCount * pageSize);
  return withoutWalMark(new Blob(parts));
}

function withoutWalMark(database: Blob): Blob {
  return new Blob([
    database.slice(0, WRITE_VERSION_OFFSET),
    Uint8Array.of(1, 1),
    database.slice(READ_VERSION_OFFSET + 1),
  ]);
}
