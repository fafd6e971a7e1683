import { Gunzip } from "fflate";
import { readBytes } from "../bytes";
import { checkLimit, LIMITS, overLimit, type Limit } from "../limits";
import { HEAD_BYTES } from "../recognise";
import { Refusal } from "../refusal";
import { BlobWriter } from "./blob-writer";
import { limitFor } from "./content-limit";
import { crc32 } from "./crc32";
import { stepsOf, type Step, type UnpackOptions } from "./steps";

const TRAILER_BYTES = 8;
const DAMAGED = "The gzip file is cut off or corrupt. Download or compress it again.";
/** Shares of the limit: how much output shows the ratio, and how much shows it well enough to refuse by. */
const [GLANCE, LONG_LOOK] = [1 / 64, 1 / 6];
/** How far from the declared size a projection may be and still bear it out. */
const AGREEMENT = 0.1;

/** Decompresses in short tasks. DecompressionStream will not do: it refuses a file of several members. */
export async function gunzip(blob: Blob, options: UnpackOptions = {}, fileName = ""): Promise<Blob> {
  const output = new BlobWriter();
  // fflate does not verify checksums.
  const unverified: { end: number; checksum: number }[] = [];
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

  let limit: Limit | undefined;
  let glanced = { end: 0, size: 0 };
  let isKnownToFit = false;
  for await (const step of stepsOf(blob, options)) {
    push(stream, step);
    if (step.isLast) endMember(blob.size);
    for (const member of unverified.splice(0)) await verify(blob, member.end, member.checksum);
    if (!limit && output.size < HEAD_BYTES) continue;
    limit ??= limitFor(await readBytes(output.finish(), 0, HEAD_BYTES), fileName);
    checkLimit(limit, output.size);
    if (isKnownToFit || output.size - glanced.size < LIMITS[limit] * GLANCE) continue;
    const recentRatio = (output.size - glanced.size) / (step.end - glanced.end);
    glanced = { end: step.end, size: output.size };
    if (output.size + recentRatio * (blob.size - step.end) <= LIMITS[limit]) continue;
    await refuseIfOver(limit, blob, options);
    isKnownToFit = true;
  }
  options.onProgress?.(1);
  return output.finish();
}

/** Counts the output and keeps none of it, since one stretch that compresses well proves nothing of the rest. */
async function refuseIfOver(limit: Limit, blob: Blob, { signal }: UnpackOptions): Promise<void> {
  // The last member's size, less any whole 4 GB.
  const declared = new DataView((await readBytes(blob, blob.size - 4)).buffer).getUint32(0, true);
  let size = 0;
  const stream = new Gunzip((bytes) => (size += bytes.length));
  for await (const step of stepsOf(blob, { signal })) {
    push(stream, step);
    checkLimit(limit, size);
    if (size < LIMITS[limit] * LONG_LOOK) continue;
    const projected = (size / step.end) * blob.size;
    const nearest = declared + Math.max(0, Math.round((projected - declared) / 2 ** 32)) * 2 ** 32;
    const isBorneOut = Math.abs(nearest - projected) < projected * AGREEMENT;
    if (isBorneOut && nearest > LIMITS[limit]) throw overLimit(limit);
  }
}

function push(stream: Gunzip, { bytes, isLast }: Step): void {
  try {
    stream.push(bytes, isLast);
  } catch {
    throw new Refusal(DAMAGED);
  }
}

async function verify(blob: Blob, memberEnd: number, checksum: number): Promise<void> {
  const trailer = await readBytes(blob, memberEnd - TRAILER_BYTES, memberEnd);
  if (trailer.length < TRAILER_BYTES || new DataView(trailer.buffer).getUint32(0, true) !== checksum) {
    throw new Refusal(DAMAGED);
  }
}
