import { release } from "../columns/release";
import { nextTurn } from "../common/next-turn";
import type { PartedDatabase } from "../sources/published/manifest";
import { randomBase64, sealPart } from "../sources/published/sealing";
import { BLOCK_BYTES } from "../sqlite/bytes/remote/pieces";
import type { LocalDatabase } from "./project";
import type { SiteFiles } from "./site-files";
import { piecesOf } from "./workshop";

/** Splits a database into files named by their hash. If it is private, they are encrypted under a new key. */
export async function writeParts(
  { name, path }: LocalDatabase,
  mostBytes: number,
  isPrivate: boolean,
  files: SiteFiles,
): Promise<PartedDatabase> {
  const { writer, log } = files.workshop;
  const size = writer.sizeOf(path);
  // So that no page lies across two parts.
  const partBytes = mostBytes - (mostBytes % BLOCK_BYTES);
  const key = isPrivate ? randomBase64(32) : undefined;
  const parts: string[] = [];
  for (const plain of piecesOf(writer, path, partBytes)) {
    log.progress(`${key ? "Encrypting" : "Writing"} ${name}`, (parts.length * partBytes) / size);
    const content = key ? await sealPart(plain, key, parts.length) : plain;
    const held = key ? undefined : writer.slice?.(path, parts.length * partBytes, plain.length);
    parts.push(await files.writeHashed("parts", content, "bin", held));
    if (held) release(plain);
    // Lets Ctrl-C be heard.
    await nextTurn();
  }
  return { name, size, partBytes, parts, key };
}
