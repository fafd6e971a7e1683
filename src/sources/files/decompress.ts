import { gunzip } from "../../importers/unpacking/gunzip";
import type { UnpackOptions } from "../../importers/unpacking/steps";
import { excerpts } from "../../importers/wording";
import { databaseIn, nameOf } from "../../importers/zip/contents";
import { extract } from "../../importers/zip/extract";
import { foldWal } from "../../sqlite/file-format/wal";
import { identify, type Identified } from "./identify";

/** What a gzip file holds, or the database in a zip. Any other zip stays whole, to be imported. */
export async function decompress(
  { blob, name, kind }: Identified,
  options: UnpackOptions,
  warn: (text: string) => void,
): Promise<Identified> {
  if (kind === "gzip") {
    const inner = await gunzip(blob, options, name);
    const unpacked = { blob: inner, name: name.replace(/\.gz$/i, ""), kind: await identify(inner) };
    if (unpacked.kind === "gzip")
      throw new Error("It is gzipped twice. Decompress it once, then open it again.");
    return unpacked.kind === "zip" ? decompress(unpacked, options, warn) : unpacked;
  }
  const found = await databaseIn(blob);
  if (!found) return { blob, name, kind };
  const { entry, log, leftOut } = found;
  const alone = await extract(blob, entry, options);
  const database = log ? await foldWal(alone, await extract(blob, log, options)) : alone;
  if (leftOut.length > 0) warn(`Opened the database in ${name}, and left out ${excerpts(leftOut)}.`);
  return { blob: database, name: nameOf(entry), kind: await identify(database) };
}
