import { readBytes } from "./bytes";
import { checkLimit } from "./limits";
import { Refusal } from "./refusal";

const READ_BYTES = 1024 ** 2;
// Deflate expands at most about a thousandfold, so this bounds the work of one step.
const STEP_BYTES = 4096;
const PART_BYTES = 4 * 1024 ** 2;
const TRAILER_BYTES = 8;
const MS_BETWEEN_PAUSES = 30;
const DAMAGED = "The gzip file is cut off or corrupt. Download or compress it again.";

export interface GunzipOptions {
  signal?: AbortSignal;
  onProgress?: (fraction: number) => void;
}

/** Decompresses in short tasks. DecompressionStream will not do: it refuses a file of several members. */
export async function gunzip(blob: Blob, { signal, onProgress }: GunzipOptions = {}): Promise<Blob> {
  const [{ Gunzip }, { crc32 }] = await Promise.all([import("fflate"), import("./crc32")]);
  const output = new BlobWriter();
  // fflate does not verify checksums.
  let unverified: { end: number; checksum: number }[] = [];
  let checksum = 0;
  const stream = new Gunzip((bytes) => {
    checksum = crc32(bytes, checksum);
    output.write(bytes);
  });
  const endMember = (end: number): void => {
    unverified.push({ end, checksum });
    checksum = 0;
  };
  stream.onmember = endMember;

  let pausedAt = performance.now();
  for (let start = 0; start < blob.size; start += READ_BYTES) {
    signal?.throwIfAborted();
    const bytes = await readBytes(blob, start, start + READ_BYTES);
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      const isLast = start + at + STEP_BYTES >= blob.size;
      try {
        stream.push(bytes.subarray(at, at + STEP_BYTES), isLast);
      } catch {
        throw new Refusal(DAMAGED);
      }
      if (isLast) endMember(blob.size);
      checkLimit("gunzippedBytes", output.size);
      if (performance.now() - pausedAt < MS_BETWEEN_PAUSES) continue;
      onProgress?.((start + at) / blob.size);
      await new Promise((resume) => setTimeout(resume));
      signal?.throwIfAborted();
      pausedAt = performance.now();
    }
    for (const member of unverified) await verify(blob, member.end, member.checksum);
    unverified = [];
  }
  onProgress?.(1);
  return output.finish();
}

async function verify(blob: Blob, memberEnd: number, checksum: number): Promise<void> {
  const trailer = await readBytes(blob, memberEnd - TRAILER_BYTES, memberEnd);
  if (trailer.length < TRAILER_BYTES || new DataView(trailer.buffer).getUint32(0, true) !== checksum) {
    throw new Refusal(DAMAGED);
  }
}

/** Hands its bytes to the browser as they come, which may keep them on disk. */
class BlobWriter {
  size = 0;
  private readonly parts: Blob[] = [];
  private pending: Uint8Array<ArrayBuffer>[] = [];
  private sizeOfParts = 0;

  write(bytes: Uint8Array<ArrayBuffer>): void {
    this.pending.push(bytes);
    this.size += bytes.length;
    if (this.size - this.sizeOfParts < PART_BYTES) return;
    this.parts.push(new Blob(this.pending));
    this.pending = [];
    this.sizeOfParts = this.size;
  }

  finish(): Blob {
    return new Blob([...this.parts, ...this.pending]);
  }
}
