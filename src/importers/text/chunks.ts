import { fillBuffer, fillerOf } from "../../common/fill-buffer";
import { nextTurn } from "../../common/next-turn";
import { readBytes } from "../bytes";

const CHUNK_BYTES = 128 * 1024;
const SLICE_BYTES = 2 * 1024 ** 2;

/** A file's bytes in order. Each chunk is good only until the next is asked for. */
export function chunksOf(blob: Blob): AsyncGenerator<Uint8Array, void> {
  const reader = fillerOf(blob);
  return reader ? throughOneBuffer(reader, blob.size) : bySlices(blob);
}

async function* throughOneBuffer(
  reader: ReadableStreamBYOBReader,
  size: number,
): AsyncGenerator<Uint8Array, void> {
  let buffer = new ArrayBuffer(Math.min(size, CHUNK_BYTES));
  try {
    for (let start = 0; start < size; start += CHUNK_BYTES) {
      const chunk = await fillBuffer(reader, buffer, Math.min(size - start, CHUNK_BYTES));
      buffer = chunk.buffer;
      yield chunk;
      // A stream that is never empty would keep the worker from all else.
      await nextTurn();
    }
  } finally {
    // eslint-disable-next-line loupe/older-browsers -- `fillerOf` has checked.
    reader.cancel().catch(() => undefined);
  }
}

async function* bySlices(blob: Blob): AsyncGenerator<Uint8Array, void> {
  const readFrom = (start: number): Promise<Uint8Array> => readBytes(blob, start, start + SLICE_BYTES);
  for (let start = 0, reading = readFrom(0); start < blob.size; start += SLICE_BYTES) {
    const bytes = await reading;
    // Read ahead. A failure surfaces when it is awaited, which it may never be.
    reading = readFrom(start + SLICE_BYTES);
    reading.catch(() => undefined);
    yield bytes;
  }
}
