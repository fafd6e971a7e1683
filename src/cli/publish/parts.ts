import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import type { PartedDatabase } from "../../sources/published/manifest";
import { randomBase64, sealPart } from "../../sources/published/sealing";
import { piecesOf } from "../disk";
import type { LocalDatabase } from "../inputs/databases";
import { progress } from "../terminal";
import type { SiteFiles } from "./site-files";

/** Splits a database into files named by their hash. If it is private, they are encrypted under a new key. */
export async function writeParts(
  { name, path }: LocalDatabase,
  partBytes: number,
  isPrivate: boolean,
  files: SiteFiles,
): Promise<PartedDatabase> {
  const { size } = statSync(path);
  const key = isPrivate ? randomBase64(32) : undefined;
  const parts: string[] = [];
  for (const plain of piecesOf(path, partBytes)) {
    progress(`${key ? "Encrypting" : "Writing"} ${name}`, (parts.length * partBytes) / size);
    const content = key ? await sealPart(plain, key, parts.length) : plain;
    const part = `-/parts/${createHash("sha256").update(content).digest("hex").slice(0, 32)}.bin`;
    if (!files.has(part)) files.write(part, content);
    parts.push(part);
    // Lets Ctrl-C be heard.
    await new Promise((turn) => setImmediate(turn));
  }
  return { name, size, partBytes, parts, key };
}
