import type { Opened } from "../../sources/open-address";
import type { StoredFile } from "../../storage/files";
import { library } from "../session/services";
import { session } from "../session/session";

/** A file up to this size is stored before it counts as open, so that even an instant reload finds it. */
const STORED_FIRST_BYTES = 20e6;
/** A larger one is stored after the first rows, which it would otherwise slow. */
const STORE_DELAY_MS = 500;

/** Stores the files that opened. @param droppedOnly Those that exist nowhere else, which go before the page shows. */
export async function keepFiles(
  { databases, otherFiles, reports }: Opened,
  droppedOnly: boolean,
): Promise<void> {
  const wasRefused = (file: StoredFile): boolean =>
    file.role === "data" && reports.every(({ fileName, error }) => fileName !== file.name || error);
  for (const file of [...otherFiles, ...databases.flatMap((database) => database.file ?? [])]) {
    if (wasRefused(file) || (droppedOnly && !file.key.startsWith("file:"))) continue;
    if (file.blob.size <= STORED_FIRST_BYTES) await library.keep(file, session.notify);
    else if (!droppedOnly) setTimeout(() => void library.keep(file, session.notify), STORE_DELAY_MS);
  }
}
