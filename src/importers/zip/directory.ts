import { viewOf } from "../../sqlite/file-format/page-changes";
import { Refusal } from "../refusal";

/** A file in a zip, as its directory describes it. */
export interface ZipEntry {
  path: string;
  /** Of its local header. */
  offset: number;
  method: number;
  isEncrypted: boolean;
  packedSize: number;
  size: number;
  checksum: number;
}

// The records of PKWARE's APPNOTE, sections 4.3 and 4.5.
const SIGNATURE = { entry: 0x02014b50, end: 0x06054b50, zip64Locator: 0x07064b50 };
const BYTES = { entry: 46, end: 22, zip64Locator: 20, zip64End: 56, longestComment: 0xffff };
const ZIP64_FIELD = 1;
const SEE_ZIP64 = 0xffffffff;
const LARGEST_DIRECTORY = 64 * 1024 ** 2;

export function damagedZip(): Refusal {
  return new Refusal("The zip file is cut off or damaged. Download or compress it again.");
}

/** Reads only the end of the file. fflate lists a zip only once it holds all of it in memory. */
export async function readDirectory(blob: Blob): Promise<ZipEntry[]> {
  try {
    const { start, length } = await findDirectory(blob);
    if (length > LARGEST_DIRECTORY || start + length > blob.size) throw damagedZip();
    const view = await viewOf(blob, start, length);
    const entries: ZipEntry[] = [];
    for (let at = 0; at < length;) {
      if (view.getUint32(at, true) !== SIGNATURE.entry) throw damagedZip();
      entries.push(readEntry(view, at));
      at += BYTES.entry + [28, 30, 32].reduce((sum, field) => sum + view.getUint16(at + field, true), 0);
    }
    return entries;
  } catch (error) {
    throw error instanceof RangeError ? damagedZip() : error;
  }
}

async function findDirectory(blob: Blob): Promise<{ start: number; length: number }> {
  const tailBytes = Math.min(blob.size, BYTES.zip64Locator + BYTES.end + BYTES.longestComment);
  const tail = await viewOf(blob, blob.size - tailBytes, tailBytes);
  let end = tailBytes - BYTES.end;
  while (tail.getUint32(end, true) !== SIGNATURE.end) end--;
  const locator = end - BYTES.zip64Locator;
  if (locator < 0 || tail.getUint32(locator, true) !== SIGNATURE.zip64Locator) {
    return { start: tail.getUint32(end + 16, true), length: tail.getUint32(end + 12, true) };
  }
  const zip64 = await viewOf(blob, Number(tail.getBigUint64(locator + 8, true)), BYTES.zip64End);
  return { start: Number(zip64.getBigUint64(48, true)), length: Number(zip64.getBigUint64(40, true)) };
}

function readEntry(view: DataView<ArrayBuffer>, at: number): ZipEntry {
  const nameLength = view.getUint16(at + 28, true);
  let extra = at + BYTES.entry + nameLength;
  const extrasEnd = extra + view.getUint16(at + 30, true);
  while (extra + 4 <= extrasEnd && view.getUint16(extra, true) !== ZIP64_FIELD)
    extra += 4 + view.getUint16(extra + 2, true);
  // The values that overflow their fields follow one another there, in this order.
  let wide = extra + 4 - 8;
  const [size, packedSize, offset] = [24, 20, 42].map((field) => {
    const value = view.getUint32(at + field, true);
    return value === SEE_ZIP64 && extra < extrasEnd ? Number(view.getBigUint64((wide += 8), true)) : value;
  }) as [number, number, number];
  return {
    path: decodeName(new Uint8Array(view.buffer, at + BYTES.entry, nameLength)).replaceAll("\\", "/"),
    method: view.getUint16(at + 10, true),
    isEncrypted: (view.getUint16(at + 8, true) & 1) === 1,
    checksum: view.getUint32(at + 16, true),
    size,
    packedSize,
    offset,
  };
}

/** The letters of code page 437 from 0x80, in which Windows writes names. Browsers have no decoder for it. */
const DOS_LETTERS = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑ";

function decodeName(bytes: Uint8Array): string {
  const name = new TextDecoder().decode(bytes);
  if (!name.includes("\ufffd")) return name;
  return Array.from(bytes, (byte) =>
    byte < 0x80 ? String.fromCharCode(byte) : (DOS_LETTERS[byte - 0x80] ?? "_"),
  ).join("");
}
