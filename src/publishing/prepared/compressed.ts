import type { HashedFile } from "../../sqlite/bytes/remote/hashed-files";
import type { SiteFiles } from "../site-files";

/** Well under any host's limit on a file, and the pieces are fetched side by side. */
const PIECE_BYTES = 8e6;
const GZIP_SYSTEM_OFFSET = 9;

/** Compressed by Loupe itself, since hosts compress only text. */
export async function writeCompressed(
  files: SiteFiles,
  folder: string,
  chunks: Uint8Array[],
): Promise<HashedFile> {
  const stream = new Blob(chunks as BlobPart[]).stream().pipeThrough(new CompressionStream("gzip"));
  const packed = new Uint8Array(await new Response(stream).arrayBuffer());
  // The same data must get the same name on any system.
  packed[GZIP_SYSTEM_OFFSET] = 255;
  const paths: string[] = [];
  for (let at = 0; at < packed.length; at += PIECE_BYTES)
    paths.push(await files.writeHashed(folder, packed.subarray(at, at + PIECE_BYTES)));
  return { paths, bytes: packed.length };
}
