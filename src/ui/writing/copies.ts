import { RequestError } from "../../core/errors";
import type { OpenDatabase } from "../../sources/open-address";
import { WorkingCopies, type Edit } from "../../sources/working-copies";
import type { StoredFile } from "../../storage/files";
import { openSession } from "../opening";
import { library, SITE_BASE } from "../services";
import { session, type Running } from "../session";
import { announceCopy } from "./announcements";

const copies = new WorkingCopies(library, `loupe:${SITE_BASE.pathname}`);

function adopt({ opened, backend }: Running, database: OpenDatabase, copy: StoredFile): void {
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
  announceCopy(copy.key);
}

/** Shows what another tab has written or discarded. */
export async function followCopy(running: Running, database: OpenDatabase): Promise<void> {
  const copy = await library.store.get(database.copyKey);
  if (copy) adopt(running, database, copy);
  else if (database.copy)
    openSession([
      { level: "info", text: `The changes to ${database.source.name} were discarded in another tab.` },
    ]);
}

export async function discardCopy(copyKey: string): Promise<void> {
  await copies.discard(copyKey);
  announceCopy(copyKey);
  if (session.opened.databases.some((database) => database.copyKey === copyKey)) openSession();
}
