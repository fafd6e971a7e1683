import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { name, type, version } from "../../../package.json";
import { packageFiles } from "../package-files";

const BLOCK = 512;

/** A file in a ustar archive. It has no date or owner, so the same release always gives the same bytes. */
function tarEntry(path: string, content: Buffer): Buffer {
  if (Buffer.byteLength(path) > 100) throw new Error(`${path} is too long a name for the archive.`);
  const entry = Buffer.alloc(BLOCK + Math.ceil(content.length / BLOCK) * BLOCK);
  const writeOctal = (offset: number, digits: number, value: number): number =>
    entry.write(value.toString(8).padStart(digits, "0"), offset);
  entry.write(path);
  writeOctal(100, 7, 0o644);
  writeOctal(124, 11, content.length);
  // The checksum's own field counts as spaces. After it comes the type: an ordinary file.
  entry.write("        0", 148);
  entry.write("ustar\x0000", 257);
  writeOctal(
    148,
    7,
    entry.subarray(0, BLOCK).reduce((sum, byte) => sum + byte, 0),
  );
  content.copy(entry, BLOCK);
  return entry;
}

/** The running command and its app, as a .tar.gz from which `lib/loupe.js` runs with nothing installed. */
export function ownPackage(): Buffer {
  const entries = [...packageFiles()].map(([path, source]) => tarEntry(path, readFileSync(source)));
  const manifest = tarEntry("package.json", Buffer.from(JSON.stringify({ name, version, type })));
  return gzipSync(Buffer.concat([manifest, ...entries, Buffer.alloc(2 * BLOCK)]));
}
