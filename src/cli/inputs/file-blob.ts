import { closeSync, createReadStream, openAsBlob, openSync, readSync, statSync } from "node:fs";
import { Readable } from "node:stream";

/** Node's own Blob of a file has its size, and its slices' offsets, modulo this. */
const NODE_BLOB_LIMIT = 2 ** 32;
const LARGEST_SLICE_IN_MEMORY = 64 * 1024 ** 2;

export function readAt(descriptor: number, offset: number, length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, offset));
}

/** Part of a large file. It can be sliced and read, but not put inside another Blob. */
class LargeFile extends Blob {
  constructor(
    private readonly path: string,
    private readonly start: number,
    private readonly length: number,
  ) {
    super();
  }

  override get size(): number {
    return this.length;
  }

  override slice(start = 0, end = this.length): Blob {
    const [from, to] = [start, end].map((at) =>
      at < 0 ? Math.max(this.length + at, 0) : Math.min(at, this.length),
    ) as [number, number];
    const part = new LargeFile(this.path, this.start + from, Math.max(to - from, 0));
    return part.size > LARGEST_SLICE_IN_MEMORY ? part : new Blob([part.read()]);
  }

  override stream(): ReadableStream<Uint8Array<ArrayBuffer>> {
    const file = createReadStream(this.path, { start: this.start, end: this.start + this.length - 1 });
    return Readable.toWeb(file) as ReadableStream<Uint8Array<ArrayBuffer>>;
  }

  override arrayBuffer(): Promise<ArrayBuffer> {
    return new Response(this.stream()).arrayBuffer();
  }

  override text(): Promise<string> {
    return new Response(this.stream()).text();
  }

  private read(): Uint8Array<ArrayBuffer> {
    const descriptor = openSync(this.path, "r");
    try {
      return readAt(descriptor, this.start, this.length);
    } finally {
      closeSync(descriptor);
    }
  }
}

/** A file of any size as a Blob, read in place. */
export async function fileBlob(path: string): Promise<Blob> {
  const blob = await openAsBlob(path);
  const { size } = statSync(path);
  return size < NODE_BLOB_LIMIT ? blob : new LargeFile(path, 0, size);
}
