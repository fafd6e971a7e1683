import { RequestError } from "../../core/errors";
import { stateOf } from "../../sources/files/history";
import { WorkingCopies, type Edit } from "../../sources/files/working-copies";
import { shownOf, type OpenDatabase } from "../../sources/open-database";
import type { StoredFile } from "../../storage/files";
import { announceCopy } from "../session/announcements";
import { library } from "../session/services";
import { session, type Running } from "../session/session";
import { SITE_BASE } from "../site-address";
import { askToPersist } from "./persistence";

export const copies = new WorkingCopies(library, `loupe:${SITE_BASE.pathname}`);

/** Whether a copy differs from what the tab shows only by edits, so that nothing need be opened again. */
export function canAdopt(database: OpenDatabase, copy: StoredFile): boolean {
  const shown = shownOf(database);
  return (
    shown !== undefined &&
    copy.unstoredSource !== "absent" &&
    stateOf(shown).reading === stateOf(copy).reading
  );
}

export function adopt({ opened, backend }: Running, database: OpenDatabase, copy: StoredFile): void {
  const { name, path } = database.source;
  const source = { name, path, blob: copy.blob, versions: stateOf(copy).tables };
  Object.assign(database, { copy, source, downloadAll: undefined });
  backend.update({ databases: opened.databases.map((one) => one.source) });
  session.changed();
  session.dispatchEvent(new Event("data"));
}

export async function changeDatabase(running: Running, name: string, edit: Edit): Promise<void> {
  const database = running.opened.databases.find(({ source }) => source.name === name);
  if (!database) throw new RequestError(`Database not found: ${name} is not one that can be written.`, 404);
  const takenIn = shownOf(database)?.takesIn ?? [];
  const copy = await copies.change(database, edit);
  if (!copy) return;
  adopt(running, database, copy);
  // The tab opened its files again while this was being stored, and may have read the copy before it.
  if (session.running !== running || session.isOpening) announceCopy(copy.key, true);
  if (copy.isTabOnly) return addEventListener("beforeunload", askBeforeLeaving);
  for (const key of [copy.key, ...takenIn.map(([key]) => key)]) announceCopy(key);
  askToPersist();
}

function askBeforeLeaving(event: Event): void {
  if (library.store.hasTabOnlyFiles) event.preventDefault();
}
