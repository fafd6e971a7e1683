import {
  closeSync,
  constants,
  copyFileSync,
  chmodSync,
  existsSync,
  ftruncateSync,
  openSync,
  realpathSync,
  statSync,
  writeSync,
} from "node:fs";
import { messageOf } from "../../common/errors";
import { WRITE_VERSION_OFFSET } from "../../sqlite/file-format/header";
import { readJournal } from "../../sqlite/file-format/journal";
import { pagesToReplace, type PageChanges } from "../../sqlite/file-format/page-changes";
import { readWal } from "../../sqlite/file-format/wal";
import { temporaryPath } from "../scratch";
import { progress, warn } from "../terminal";
import { fileBlob, readAt } from "./file-blob";

/** SQLite follows a symbolic link, and keeps a database's other files beside its target. */
function companionOf(given: string, suffix: string): string | undefined {
  const paths = [realpathSync(given), given].map((path) => path + suffix);
  return paths.find((path) => existsSync(path) && statSync(path).size > 0);
}

/**
 * The path of the database as at its last commit: a copy, if a journal or a log beside it changes anything.
 * @param path Where the database is, which is not where it was given if it has been unpacked.
 */
export async function asCommitted(given: string, path: string): Promise<string> {
  const journal = companionOf(given, "-journal");
  if (journal) {
    const before = path;
    path = await patched(
      path,
      journal,
      readJournal,
      "cannot be rolled back",
      "Remove it if it is not this database's.",
    );
    if (path !== before)
      warn(`${journal} holds a transaction that was not committed. Its changes are left out.`);
  }
  const log = companionOf(given, "-wal");
  return log
    ? patched(path, log, readWal, "cannot be folded in", "Remove it, or checkpoint the database.")
    : path;
}

async function patched(
  path: string,
  companion: string,
  read: (database: Blob, companion: Blob) => Promise<PageChanges | undefined>,
  failure: string,
  advice: string,
): Promise<string> {
  progress(`Reading ${companion}`);
  try {
    const changes = await read(await fileBlob(path), await fileBlob(companion));
    return changes ? copyWith(path, companion, changes) : path;
  } catch (error) {
    throw new Error(`${companion} ${failure}: ${messageOf(error)}. ${advice}`, { cause: error });
  }
}

function copyWith(path: string, companion: string, changes: PageChanges): string {
  const { pageSize, pageCount } = changes;
  const pages = pagesToReplace(changes, statSync(path).size);
  const copy = temporaryPath();
  copyFileSync(path, copy, constants.COPYFILE_FICLONE);
  chmodSync(copy, 0o600);
  const [source, target] = [openSync(companion, "r"), openSync(copy, "r+")];
  try {
    ftruncateSync(target, pageCount * pageSize);
    for (const [page, offset] of pages)
      writeSync(target, readAt(source, offset, pageSize), 0, pageSize, (page - 1) * pageSize);
    // The copy has no log to look for.
    writeSync(target, Uint8Array.of(1, 1), 0, 2, WRITE_VERSION_OFFSET);
  } finally {
    [source, target].forEach(closeSync);
  }
  return copy;
}
