import { Zip, ZipDeflate, ZipPassThrough } from "fflate";
import { release } from "../../columns/release";
import type { SiteFiles } from "../site-files";
import { piecesOf } from "../workshop";

/** The most that a zip can hold without its 64-bit extension. */
const MOST = { files: 65_535, bytes: 2 ** 32 - 1 };
const PIECE_BYTES = 4 * 1024 ** 2;
const IS_COMPRESSED = /^-\/(columns|answers|pages)\/|\.(png|jpe?g|webp|avif|woff2|gz|zip)$/;

/** The site as a zip, with `index.html` at its top. */
export function zipSite(files: SiteFiles): Blob {
  const { writer, log } = files.workshop;
  const total = files.bytes;
  if (files.size > MOST.files || total > MOST.bytes)
    throw new Error(
      "The site is too large for a zip. Leave some tables out, or publish it with loupe publish.",
    );
  const done: Blob[] = [];
  let pending: BlobPart[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    pending.push(chunk);
  });
  let written = 0;
  for (const [name, path] of files) {
    const entry = IS_COMPRESSED.test(name) ? new ZipPassThrough(name) : new ZipDeflate(name, { level: 2 });
    zip.add(entry);
    for (const piece of piecesOf(writer, path, PIECE_BYTES)) {
      log.progress("Making the zip", written / total);
      entry.push(piece);
      written += piece.length;
      done.push(new Blob(pending));
      pending = [];
      release(piece);
    }
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  return new Blob([...done, ...pending]);
}
