import { createWriteStream } from "node:fs";
import { basename } from "node:path";
import { pipeline } from "node:stream/promises";
import { messageOf } from "../../common/errors";
import type { LocalDatabase } from "../../publishing/project";
import { headOf } from "../../sources/files/identify";
import { unpack } from "../../sources/files/library";
import { databaseName, IMPORT_DATABASE, Namer } from "../../sources/names";
import { isSqlite } from "../../sqlite/file-format/parse-header";
import { isJournal } from "../../sqlite/file-format/journal";
import { temporaryPath } from "../scratch";
import { progress, warn } from "../terminal";
import { importAll } from "./imports";
import { asCommitted } from "./companions";
import { fileBlob } from "./file-blob";

async function saved(blob: Blob): Promise<string> {
  const path = temporaryPath();
  await pipeline(blob.stream(), createWriteStream(path));
  return path;
}

const reporter = {
  signal: new AbortController().signal,
  progress: ({ label, fraction }: { label: string; fraction?: number }) => progress(label, fraction),
  notice: ({ text }: { text: string }) => warn(text),
};

/** No input is ever written to. @param choices As `TABLE.KEY=VALUE`, for the files that are imported. */
export async function prepareDatabases(paths: string[], choices: string[] = []): Promise<LocalDatabase[]> {
  const databases: LocalDatabase[] = [];
  const toImport: { blob: Blob; fileName: string; segment: string }[] = [];
  for (const given of paths) {
    if (paths.includes(/^(.*)-(wal|shm|journal)$/s.exec(given)?.[1] ?? "")) continue;
    try {
      const file = await fileBlob(given);
      if (await isJournal(given, file))
        throw new Error("It is a rollback journal. Name its database, and it will be applied.");
      // A database in mid-transaction can look cut off, so this comes before it is judged.
      const isPlain = isSqlite(await headOf(file));
      const path = isPlain ? await asCommitted(given, given) : given;
      const original = path === given ? file : await fileBlob(path);
      const { blob, name, kind } = await unpack(original, basename(given), reporter);
      if (kind === "wal")
        throw new Error("It is a write-ahead log. Name its database, and it will be folded in.");
      if (kind === "database")
        databases.push({
          name: databaseName(name),
          given,
          path: isPlain ? path : await asCommitted(given, await saved(blob)),
        });
      else toImport.push({ blob, fileName: name, segment: name });
    } catch (error) {
      throw new Error(`Could not open ${given}. ${messageOf(error)}`, { cause: error });
    }
  }
  const namer = new Namer(2, ["_memory", ...(toImport.length > 0 ? [IMPORT_DATABASE] : [])]);
  const named = databases.map((database) => ({ ...database, name: namer.unique(database.name) }));
  if (toImport.length === 0) return named;
  return [
    ...named,
    {
      name: IMPORT_DATABASE,
      given: `${IMPORT_DATABASE}.db`,
      path: await saved(await importAll(toImport, choices)),
    },
  ];
}
