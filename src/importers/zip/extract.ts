import { Inflate } from "fflate";
import { viewOf } from "../../sqlite/file-format/page-changes";
import { readBytes } from "../bytes";
import { checkLimit } from "../limits";
import { HEAD_BYTES } from "../recognise";
import { Refusal } from "../refusal";
import { BlobWriter } from "../unpacking/blob-writer";
import { limitFor } from "../unpacking/content-limit";
import { crc32 } from "../unpacking/crc32";
import { stepsOf, type UnpackOptions } from "../unpacking/steps";
import { excerpt } from "../wording";
import { damagedZip, type ZipEntry } from "./directory";

const [STORED, DEFLATED] = [0, 8];
const LOCAL_HEADER_BYTES = 30;

/** An entry's content, piece by piece. It never gives more than was declared, so that can be relied on. */
export async function* piecesOf(
  zip: Blob,
  entry: ZipEntry,
  options: UnpackOptions = {},
): AsyncGenerator<Uint8Array<ArrayBuffer>, void> {
  const name = excerpt(entry.path);
  if (entry.isEncrypted) throw new Refusal(`The zip file has a password for ${name}. Unzip it first.`);
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw new Refusal(`The zip file compresses ${name} by a method that Loupe lacks. Unzip it first.`);
  }
  const header = await viewOf(zip, entry.offset, LOCAL_HEADER_BYTES);
  if (header.byteLength < LOCAL_HEADER_BYTES) throw damagedZip();
  const start = entry.offset + LOCAL_HEADER_BYTES + header.getUint16(26, true) + header.getUint16(28, true);
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  const inflater = new Inflate((bytes) => pieces.push(bytes));
  let size = 0;
  let checksum = 0;
  for await (const { bytes, isLast } of stepsOf(zip.slice(start, start + entry.packedSize), options)) {
    try {
      if (entry.method === STORED) pieces.push(bytes);
      else inflater.push(bytes, isLast);
    } catch {
      throw damagedZip();
    }
    for (const piece of pieces.splice(0)) {
      if ((size += piece.length) > entry.size) throw damagedZip();
      checksum = crc32(piece, checksum);
      yield piece;
    }
  }
  if (size !== entry.size || checksum !== entry.checksum) throw damagedZip();
}

export async function headOfEntry(zip: Blob, entry: ZipEntry, length = HEAD_BYTES): Promise<Uint8Array> {
  const output = new BlobWriter();
  for await (const piece of piecesOf(zip, entry)) {
    output.write(piece);
    if (output.size >= length) break;
  }
  return readBytes(output.finish(), 0, length);
}

/** Refuses, by its start and its declared size, an entry that is too large for its format. */
export async function extract(zip: Blob, entry: ZipEntry, options: UnpackOptions = {}): Promise<Blob> {
  checkLimit(limitFor(await headOfEntry(zip, entry), entry.path), entry.size);
  const output = new BlobWriter();
  for await (const piece of piecesOf(zip, entry, options)) output.write(piece);
  return output.finish();
}
