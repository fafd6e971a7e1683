import { sleep } from "../../common/sleep";
import { readBytes } from "../bytes";

const READ_BYTES = 1024 ** 2;
// Deflate expands at most about a thousandfold, so this bounds the work of one step.
const STEP_BYTES = 4096;
const MS_BETWEEN_PAUSES = 30;

export interface UnpackOptions {
  signal?: AbortSignal;
  onProgress?: (fraction: number) => void;
}

export interface Step {
  bytes: Uint8Array<ArrayBuffer>;
  /** Where in the file they end. */
  end: number;
  isLast: boolean;
}

/** A compressed file in small pieces, with pauses in which the page can paint and be cancelled. */
export async function* stepsOf(
  blob: Blob,
  { signal, onProgress }: UnpackOptions,
): AsyncGenerator<Step, void> {
  let pausedAt = performance.now();
  for (let start = 0; start < blob.size; start += READ_BYTES) {
    signal?.throwIfAborted();
    const bytes = await readBytes(blob, start, start + READ_BYTES);
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      const end = Math.min(start + at + STEP_BYTES, blob.size);
      yield { bytes: bytes.subarray(at, at + STEP_BYTES), end, isLast: end === blob.size };
      if (performance.now() - pausedAt < MS_BETWEEN_PAUSES) continue;
      onProgress?.(end / blob.size);
      await sleep(0);
      signal?.throwIfAborted();
      pausedAt = performance.now();
    }
  }
}
