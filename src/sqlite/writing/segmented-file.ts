const SEGMENT_BYTES = 4 * 1024 ** 2;
/** SQLite writes a page out a few megabytes after it adds it, and seldom comes back to it after that. */
const OPEN_SEGMENTS = 3;

type Bytes = Uint8Array<ArrayBuffer>;

/**
 * A file that grows at its end. Its older segments become Blobs, which the browser holds outside the tab,
 * and their memory is used again. Where a Blob cannot be read without awaiting, they stay in memory.
 */
export class SegmentedFile {
  writes = 0;
  private readonly segments: (Bytes | Blob)[] = [];
  /** Those that are on their way into a Blob, and have not been touched since they set off. */
  private readonly leaving = new Set<number>();
  private readonly spare: Bytes[] = [];
  private readonly reader = typeof FileReaderSync === "undefined" ? undefined : new FileReaderSync();

  /** @param isWrittenAtOnce Whether its writer never awaits, so that a segment must be put away there and then. */
  constructor(private readonly isWrittenAtOnce = false) {}

  /** A view that must be used at once. */
  read(start: number, end: number): Uint8Array {
    const offset = start % SEGMENT_BYTES;
    if (end <= nextBoundary(start)) return this.segmentAt(start).subarray(offset, offset + end - start);
    const joined = new Uint8Array(end - start);
    for (let at = start; at < end; at = nextBoundary(at))
      joined.set(this.read(at, Math.min(end, nextBoundary(at))), at - start);
    return joined;
  }

  write(bytes: Uint8Array, start: number): void {
    this.writes++;
    for (let at = start; at < start + bytes.length; at = nextBoundary(at))
      this.segmentAt(at).set(bytes.subarray(at - start, nextBoundary(at) - start), at % SEGMENT_BYTES);
  }

  /** The first `size` bytes, as parts for a Blob. */
  parts(size: number): BlobPart[] {
    return this.segments.slice(0, Math.ceil(size / SEGMENT_BYTES)).map((segment, i) => {
      const length = size - i * SEGMENT_BYTES;
      return segment instanceof Blob ? segment.slice(0, length) : segment.subarray(0, length);
    });
  }

  /** An old one that is needed again stays in memory for good, so that scattered writes read it back only once. */
  private segmentAt(position: number): Bytes {
    const { segments } = this;
    const index = Math.floor(position / SEGMENT_BYTES);
    while (segments.length <= index) {
      if (this.reader && segments.length >= OPEN_SEGMENTS) void this.putAway(segments.length - OPEN_SEGMENTS);
      segments.push(this.spare.pop()?.fill(0) ?? new Uint8Array(SEGMENT_BYTES));
    }
    this.leaving.delete(index);
    const segment = segments[index]!;
    if (!(segment instanceof Blob)) return segment;
    return (segments[index] = new Uint8Array(this.reader!.readAsArrayBuffer(segment)));
  }

  private async putAway(index: number): Promise<void> {
    const bytes = this.segments[index] as Bytes;
    this.leaving.add(index);
    const blob = this.isWrittenAtOnce ? new Blob([bytes]) : await blobInBackground(bytes);
    if (!this.leaving.delete(index) || blob?.size !== bytes.length) return;
    this.segments[index] = blob;
    this.spare.push(bytes);
  }
}

/** `new Blob` would wait while the browser finds the memory. From a stream, it does that meanwhile. */
function blobInBackground(bytes: Bytes): Promise<Blob | undefined> {
  const stream = new ReadableStream<Bytes>({
    start(controller) {
      controller.enqueue(bytes);
      controller.close();
    },
  });
  return new Response(stream).blob().catch(() => undefined);
}

const nextBoundary = (position: number): number => position - (position % SEGMENT_BYTES) + SEGMENT_BYTES;
