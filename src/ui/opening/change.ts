import { RequestError } from "../../core/errors";
import type { OpenDatabase } from "../../sources/open-database";
import { WorkingCopies, type Edit } from "../../sources/files/working-copies";
import type { StoredFile } from "../../storage/files";
import { library, SITE_BASE } from "../session/services";
import { session, type Running } from "../session/session";
import { announceCopy } from "../session/announcements";
import { askToPersist } from "./persistence";

export const copies = new WorkingCopies(library, `loupe:${SITE_BASE.pathname}`);

export function adopt({ opened, backend }: Running, database: OpenDatabase, copy: StoredFile): void {
  const { name, path } = database.source;
  Object.assign(database, { copy, source: { name, path, blob: copy.blob }, downloadAll: undefined });
  backend.update({ databases: opened.databases.map(({ source }) => source) });
  session.changed();
  session.dispatchEvent(new Event("data"));
}

export async function changeDatabase(running: Running, name: string, edit: Edit): Promise<void> {
  const database = running.opened.databases.find(({ source }) => source.name === name);
  if (!database) throw new RequestError(`Database not found: ${name} is not one that can be written.`, 404);
  const copy = await copies.change(database, edit);
  if (!copy) return;
  adopt(running, database, copy);
  if (copy.isTabOnly) return addEventListener("beforeunload", askBeforeLeaving);
  announceCopy(copy.key);
  askToPersist();
}

function askBeforeLeaving(event: Event): void {
  if (library.store.hasTabOnlyFiles) event.preventDefault();
}
