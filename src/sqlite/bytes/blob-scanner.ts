import { fillBuffer, fillerOf } from "../../common/fill-buffer";
import type { BlockCache } from "./byte-source";
import { SEGMENT_BYTES, SEGMENTS_AHEAD } from "./scan-sizes";

/** Pages that are further apart than this many times their size are read one by one. */
const SPARSEST_SCAN = 8;

/** Fills a Blob's cache ahead of a scan, into the memory that the cache lets go. */
export class BlobScanner {
  private readonly reading = new Map<number, Promise<void>>();
  private readonly spare: ArrayBuffer[] = [];

  constructor(
    private readonly blob: Blob,
    private readonly cache: BlockCache,
    private readonly isKept: () => boolean,
  ) {
    cache.onDrop = ({ buffer }) => {
      if (buffer.byteLength === SEGMENT_BYTES && this.spare.length < SEGMENTS_AHEAD)
        this.spare.push(buffer as ArrayBuffer);
    };
  }

  async read(offsets: number[], length: number): Promise<void> {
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
    const end = Math.min(start + SEGMENT_BYTES, this.blob.size);
    if (this.cache.holds(start, end)) return;
    const read = (): Promise<void> =>
      this.bytesOf(this.blob.slice(start, end))
        .then((bytes) => this.cache.keep(start, bytes))
        .finally(() => this.reading.delete(segment));
    if (!this.reading.has(segment)) this.reading.set(segment, read());
    return this.reading.get(segment);
  }

  private async bytesOf(slice: Blob): Promise<Uint8Array> {
    const reader = this.spare.length > 0 && fillerOf(slice);
    return reader
      ? fillBuffer(reader, this.spare.pop()!, slice.size)
      : new Uint8Array(await slice.arrayBuffer());
  }
}
