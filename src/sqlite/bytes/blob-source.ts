import { SourceError } from "../errors";
import type { BlobScanner } from "./blob-scanner";
import { SEGMENT_BYTES, SEGMENTS_AHEAD } from "./scan-sizes";
import { BlockCache, type ByteSource } from "./byte-source";

/** For a file that is not kept whole: enough for a scan's segments, and for the pages that a click needs again. */
export const WINDOW_BYTES = (SEGMENTS_AHEAD + 3) * SEGMENT_BYTES;

const unreadable = (): SourceError =>
  new SourceError(
    "The file can no longer be read: it was changed, moved or deleted after it was opened. " +
      "Reload the page for the stored copy, or open the file again.",
  );

/** Reads a Blob in place. It works only in a worker, where FileReaderSync exists. */
export class BlobSource implements ByteSource {
  readonly size: number;
  readonly cache: BlockCache;
  private scanner: BlobScanner | undefined;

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
    if (!this.scanner) {
      const { BlobScanner } = await import("./blob-scanner");
      // Another scan may have made one meanwhile.
      this.scanner ??= new BlobScanner(this.blob, this.cache, this.isKept);
    }
    return this.scanner.read(offsets, length).catch(() => Promise.reject(unreadable()));
  }
}
