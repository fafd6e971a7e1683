import { messageOf } from "../../common/errors";
import { isSqlite } from "../../sqlite/file-format/header";
import { foldWal } from "../../sqlite/file-format/wal";
import type { StoredFile } from "../../storage/files";
import { randomId } from "../../storage/store";
import { headOf, isMetadata, LONE_LOG } from "./identify";
import { couldNotOpen, newFile, unpack, type Library, type Reporter } from "./library";

export interface Drop {
  files: StoredFile[];
  /** The keys of open files that the new ones stand in for, because their log came later. */
  replaces: string[];
}

/** Takes in what was dropped or picked. A file that is refused gets a notice, and costs only itself. */
export async function takeDrop(
  dropped: File[],
  open: StoredFile[],
  library: Library,
  reporter: Reporter,
): Promise<Drop> {
  const drop: Drop = { files: [], replaces: [] };
  const logs = dropped.filter(({ name }) => name.endsWith("-wal"));
  const companions = dropped.filter(({ name }) => name.endsWith("-shm"));
  const sources: { name: string; blob: Blob }[] = dropped
    .filter((file) => !logs.includes(file) && (!companions.includes(file) || dropped.length === 1))
    .map((file) => ({ name: file.name, blob: file }));

  for (const log of logs.filter((one) => !sources.some(({ name }) => `${name}-wal` === one.name))) {
    const owner = open.findLast(({ name, key }) => `${name}-wal` === log.name && key.startsWith("file:"));
    if (owner) sources.push(owner);
    if (owner) drop.replaces.push(owner.key);
    else reporter.notice(couldNotOpen(log.name, LONE_LOG));
  }
  for (const source of sources) {
    try {
      const log = logs.find((one) => one.name === `${source.name}-wal`);
      drop.files.push(
        await takeFile(
          source.name,
          await withLog(source.name, source.blob, log, reporter),
          library,
          reporter,
        ),
      );
    } catch (error) {
      reporter.signal.throwIfAborted();
      const isFolder = error instanceof DOMException && /NotFound|NotReadable/.test(error.name);
      reporter.notice(
        couldNotOpen(
          source.name,
          isFolder ? "It cannot be read. If it is a folder, drop the files in it." : error,
        ),
      );
    }
  }
  return drop;
}

async function withLog(name: string, blob: Blob, log: File | undefined, reporter: Reporter): Promise<Blob> {
  if (!log || !isSqlite(await headOf(blob))) return blob;
  try {
    return await foldWal(blob, log);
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
  return (await library.twinOf(name, blob)) ?? library.hold(newFile(`file:${randomId()}`, name, role, blob));
}
