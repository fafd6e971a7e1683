import { messageOf } from "../../common/errors";
import { sha256Hex } from "../../core/formats/hash";
import { isSqlite } from "../../sqlite/file-format/parse-header";
import { isJournal, rollBack } from "../../sqlite/file-format/journal";
import { foldWal } from "../../sqlite/file-format/wal";
import type { StoredFile } from "../../storage/files";
import { randomId } from "../../storage/store";
import { sourcesOf } from "../../storage/stored-file";
import { headOf, LONE_LOG } from "./identify";
import { isMetadata } from "./is-metadata";
import {
  couldNotOpen,
  newFile,
  unpack,
  type Library,
  type Reporter,
  haveSameBytes,
  STORED_UNASKED_BYTES,
} from "./library";

export interface Drop {
  files: StoredFile[];
  /** The keys of open files that the new ones stand in for, because their log or journal came later. */
  replaces: string[];
}

const LONE_JOURNAL =
  "It is a database's rollback journal. Drop it together with the database that it belongs to.";

const MARKED_BYTES = 256 * 1024;

const ownerOf = (log: File): string => log.name.replace(/-(wal|journal)$/, "");

/** Takes in what was dropped or picked. A file that is refused gets a notice, and costs only itself. */
export async function takeDrop(
  dropped: File[],
  open: StoredFile[],
  library: Library,
  reporter: Reporter,
): Promise<Drop> {
  const drop: Drop = { files: [], replaces: [] };
  const logs: File[] = [];
  for (const file of dropped)
    if (file.name.endsWith("-wal") || (await isJournal(file.name, file).catch(() => false))) logs.push(file);
  const companions = dropped.filter(({ name }) => name.endsWith("-shm"));
  const sources: { name: string; blob: Blob; key?: string }[] = dropped
    .filter((file) => !logs.includes(file) && (!companions.includes(file) || dropped.length === 1))
    .map((file) => ({ name: file.name, blob: file }));

  for (const log of logs) {
    if (sources.some(({ name }) => name === ownerOf(log))) continue;
    const owner = open.findLast(({ name, key }) => name === ownerOf(log) && key.startsWith("file:"));
    if (owner) sources.push(owner);
    else reporter.notice(couldNotOpen(log.name, log.name.endsWith("-wal") ? LONE_LOG : LONE_JOURNAL));
  }
  for (const source of sources) {
    try {
      let { blob } = source;
      // A journal is rolled back before a log is read.
      for (const log of logs
        .filter((one) => ownerOf(one) === source.name)
        .sort((a, b) => (a.name < b.name ? -1 : 1)))
        blob = await withLog(source.name, blob, log, reporter);
      const file = await takeFile(source.name, blob, library, reporter);
      drop.files.push(file);
      if (source.key && source.key !== file.key) drop.replaces.push(source.key);
    } catch (error) {
      reporter.signal.throwIfAborted();
      const isFolder = error instanceof DOMException && /NotFound|NotReadable/.test(error.name);
      reporter.notice(
        couldNotOpen(
          source.name,
          isFolder ? "It cannot be read. If it is a folder, drop it on the page." : error,
        ),
      );
    }
  }
  return drop;
}

async function withLog(name: string, blob: Blob, log: File, reporter: Reporter): Promise<Blob> {
  if (!isSqlite(await headOf(blob))) return blob;
  try {
    if (log.name.endsWith("-wal")) return await foldWal(blob, log);
    const committed = await rollBack(blob, log);
    const text = `${log.name} holds a transaction that was not committed. Its changes are left out of ${name}.`;
    if (committed !== blob) reporter.notice({ level: "info", text });
    return committed;
  } catch (error) {
    reporter.notice({ level: "warning", text: `${log.name} was left out of ${name}: ${messageOf(error)}.` });
    return blob;
  }
}

async function takeFile(
  fileName: string,
  packed: Blob,
  library: Library,
  reporter: Reporter,
): Promise<StoredFile> {
  const { blob, name, kind } = await unpack(packed, fileName, reporter);
  if (kind === "wal") throw new Error(LONE_LOG);
  const role = kind === "database" ? kind : (await isMetadata(blob, name)) ? "metadata" : "data";
  // The id is random, so that no link made elsewhere can name a private file.
  const file = { ...newFile(`file:${randomId()}`, name, role, blob), mark: await markOf(blob, packed) };
  const known = await library.list();
  const twin = await twinOf(file, known);
  if (twin) return twin;
  // One that was removed, or never stored, comes back as itself, so that its edits find it.
  const gone = known
    .flatMap(sourcesOf)
    .find(
      ({ key, ...ref }) =>
        ref.name === name && ref.mark === file.mark && !known.some((one) => one.key === key),
    );
  return library.hold({ ...file, ...gone });
}

/** A small file is known by all its bytes. A large one is known by its ends, and by when it was last changed. */
async function markOf(blob: Blob, dropped: Blob): Promise<string> {
  const isSmall = blob.size <= MARKED_BYTES;
  const sample = isSmall ? blob : new Blob([blob.slice(0, MARKED_BYTES / 2), blob.slice(-MARKED_BYTES / 2)]);
  const changedAt = isSmall ? "" : dropped instanceof File ? dropped.lastModified : randomId();
  return `${blob.size} ${changedAt} ${sha256Hex(new Uint8Array(await sample.arrayBuffer()))}`;
}

/** A dropped file that is the same, so that dropping it twice stores it once. */
async function twinOf(
  { name, blob, mark }: StoredFile,
  known: StoredFile[],
): Promise<StoredFile | undefined> {
  for (const file of known.filter((one) => one.key.startsWith("file:") && one.name === name)) {
    if (blob.size > STORED_UNASKED_BYTES ? file.mark === mark : await haveSameBytes(file.blob, blob))
      return file;
  }
  return undefined;
}
