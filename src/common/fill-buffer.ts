/** Chromium collects a reader that only its own read leads to, and that read then never ends. */
const waiting = new Set<ReadableStreamBYOBReader>();

/** Reads a Blob into buffers that it is given. Undefined where a Blob's stream cannot, as in Safari. */
export function fillerOf(blob: Blob): ReadableStreamBYOBReader | undefined {
  if (!("ReadableStreamBYOBReader" in globalThis)) return undefined;
  try {
    return blob.stream().getReader({ mode: "byob" });
  } catch {
    return undefined;
  }
}

/**
 * Reads the next bytes into memory that has been used before, since new memory costs more than the reading does.
 * Every earlier view of `buffer` is emptied.
 */
export async function fillBuffer(
  reader: ReadableStreamBYOBReader,
  buffer: ArrayBuffer,
  length: number,
): Promise<Uint8Array<ArrayBuffer>> {
  waiting.add(reader);
  try {
    for (let filled = 0; filled < length;) {
      // eslint-disable-next-line loupe/older-browsers -- `fillerOf` has checked.
      const { value, done } = await reader.read(new Uint8Array(buffer, filled, length - filled));
      if (done) throw new Error("the file ended early");
      [buffer, filled] = [value.buffer, filled + value.length];
    }
    return new Uint8Array(buffer, 0, length);
  } finally {
    waiting.delete(reader);
  }
}
