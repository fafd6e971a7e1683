import { SourceError } from "../errors";
import { BlockCache, type ByteSource } from "./byte-source";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

const MB = 1024 ** 2;
/** Each read costs a trip to the browser's own process, so a scan reads much at once, and ahead of itself. */
const SEGMENT_BYTES = 8 * MB;
const SEGMENTS_AHEAD = 2;
/** For a file that is not kept whole: enough for a scan's segments, and for the pages that a click needs again. */
const WINDOW_BYTES = (SEGMENTS_AHEAD + 3) * SEGMENT_BYTES;
/** Pages that are further apart than this many times their size are read one by one. */
const SPARSEST_SCAN = 8;

const unreadable = (): SourceError =>
  new SourceError(
    "The file can no longer be read: it was changed, moved or deleted after it was opened. " +
      "Reload the page for the stored copy, or open the file again.",
  );

/** Reads a Blob in place. It works only in a worker, where FileReaderSync exists. */
export class BlobSource implements ByteSource {
  readonly size: number;
  readonly cache: BlockCache;
  private readonly reading = new Map<number, Promise<void>>();

  /** @param isKept Whether there is room, just now, to keep all that is read. */
  constructor(
    private readonly blob: Blob,
    private readonly isKept: () => boolean,
  ) {
    const size = (this.size = blob.size);
    const reader = new FileReaderSync();
    const read = (offset: number, length: number): Uint8Array => {
      try {
        return new Uint8Array(reader.readAsArrayBuffer(blob.slice(offset, offset + length)));
      } catch {
        throw unreadable();
      }
    };
    this.cache = new BlockCache(
      { size, read },
      {
        blockBytes: 64 * 1024,
        maxReadAheadBytes: SEGMENT_BYTES,
        get capacityBytes() {
          return isKept() ? Infinity : WINDOW_BYTES;
        },
      },
    );
  }

  read(offset: number, length: number): Uint8Array {
    return this.cache.read(offset, length);
  }

  async willScan(offsets: number[], length: number): Promise<void> {
    const span = Math.max(...offsets) - Math.min(...offsets);
    if (!this.isKept() && (offsets.length === 1 || span > offsets.length * length * SPARSEST_SCAN)) return;
    const segments = [...new Set(offsets.map((offset) => Math.floor(offset / SEGMENT_BYTES)))];
    const wanted = segments.map((segment) => this.readSegment(segment));
    for (let ahead = 1; ahead <= SEGMENTS_AHEAD; ahead++)
      this.readSegment(segments.at(-1)! + ahead).catch(() => undefined);
    await Promise.all(wanted);
  }

  private async readSegment(segment: number): Promise<void> {
    const start = segment * SEGMENT_BYTES;
    const end = Math.min(start + SEGMENT_BYTES, this.size);
    if (this.cache.holds(start, end)) return;
    const read = (): Promise<void> =>
      this.blob
        .slice(start, end)
        .arrayBuffer()
        .then(
          (buffer) => this.cache.keep(start, new Uint8Array(buffer)),
          () => Promise.reject(unreadable()),
        )
        .finally(() => this.reading.delete(segment));
    if (!this.reading.has(segment)) this.reading.set(segment, read());
    return this.reading.get(segment);
  }
}
