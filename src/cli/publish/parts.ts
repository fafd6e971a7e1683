import { statSync } from "node:fs";
import type { PartedDatabase } from "../../sources/published/manifest";
import { randomBase64, sealPart } from "../../sources/published/sealing";
import { BLOCK_BYTES } from "../../sqlite/bytes/remote/pieces";
import { piecesOf } from "../disk";
import type { LocalDatabase } from "../inputs/databases";
import { progress } from "../terminal";
import type { SiteFiles } from "./site-files";

/** Splits a database into files named by their hash. If it is private, they are encrypted under a new key. */
export async function writeParts(
  { name, path }: LocalDatabase,
  mostBytes: number,
  isPrivate: boolean,
  files: SiteFiles,
): Promise<PartedDatabase> {
  const { size } = statSync(path);
  // So that no page lies across two parts.
  const partBytes = mostBytes - (mostBytes % BLOCK_BYTES);
  const key = isPrivate ? randomBase64(32) : undefined;
  const parts: string[] = [];
  for (const plain of piecesOf(path, partBytes)) {
    progress(`${key ? "Encrypting" : "Writing"} ${name}`, (parts.length * partBytes) / size);
    const content = key ? await sealPart(plain, key, parts.length) : plain;
    parts.push(files.writeHashed("parts", content));
    // Lets Ctrl-C be heard.
    await new Promise((turn) => setImmediate(turn));
  }
  return { name, size, partBytes, parts, key };
}
