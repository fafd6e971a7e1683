import { isAbort, messageOf } from "../../common/errors";
import { choiceParameter } from "../../sources/address";
import { lastChange } from "../../sources/files/history";
import { shownOf, type OpenDatabase } from "../../sources/open-database";
import { currentHref, navigate, searchWith } from "../navigation";
import { adopt, canAdopt, copies } from "../opening/change";
import { openSession } from "../opening/opening";
import { announceCopy } from "../session/announcements";
import { library } from "../session/services";
import { session } from "../session/session";
import { searchFor } from "../opening/datasets";

/** Shows what another tab has written or discarded. */
export async function followCopy(copyKey: string): Promise<void> {
  await session.whenOpen();
  const running = session.running!;
  const copy = await library.store.get(copyKey);
  if (running !== session.running || session.isOpening) return followCopy(copyKey);
  for (const database of running.opened.databases) {
    const shown = shownOf(database);
    if (database.copyKey !== copyKey) {
      const isTakenIn = shown?.takesIn?.some(([key]) => key === copyKey);
      const isKnown = database.news?.apart.some(({ key }) => key === copyKey);
      if (isTakenIn || (!isKnown && copy?.madeFrom?.some((key) => shown?.madeFrom?.includes(key))))
        return openSession();
    } else if (copy?.revision === database.copy?.revision) continue;
    else if (copy && canAdopt(database, copy)) adopt(running, database, copy);
    else return copy ? openSession() : sayDiscarded(database);
  }
}

async function sayDiscarded(database: OpenDatabase): Promise<void> {
  const { name } = database.source;
  openWithout(database);
  await session.whenOpen();
  // They may only have been joined with those of another copy.
  if (!session.opened.databases.some(({ source, copy }) => source.name === name && copy))
    session.notify({ level: "info", text: `The changes to ${name} were discarded in another tab.` });
}

export async function discardCopy(copyKey: string): Promise<void> {
  const database = session.opened.databases.find((one) => one.copyKey === copyKey);
  const takenIn = (database && shownOf(database)?.takesIn) ?? [];
  for (const key of [copyKey, ...takenIn.map(([key]) => key)]) {
    await copies.discard(key);
    announceCopy(key);
  }
  if (database) openWithout(database);
}

/** Opens the sources of a copy that has gone. An address that named it by its id would now open nothing. */
function openWithout({ copy }: OpenDatabase): void {
  const search = searchWith((params) => {
    const ids = params.getAll("file");
    if (!copy?.id || !ids.includes(copy.id)) return;
    params.delete("file");
    for (const id of ids) if (id !== copy.id) params.append("file", id);
    for (const [name, value] of new URL(searchFor(copy), location.href).searchParams)
      params.append(name, value);
  });
  history.replaceState(null, "", `${location.pathname}${search}${location.hash}`);
  openSession();
}

export async function undoLastChange(database: OpenDatabase): Promise<void> {
  const running = session.running!;
  const { label } = lastChange(database.copy?.layers)!;
  try {
    const copy = await copies.undo(database);
    announceCopy(database.copyKey);
    session.dismiss(({ isPassing }) => isPassing);
    if (copy && canAdopt(database, copy)) adopt(running, database, copy);
    else if (copy) openSession();
    else openWithout(database);
    session.notify({ level: "info", text: `Undone: you ${label}.`, isPassing: true });
  } catch (error) {
    session.notify({ level: "error", text: messageOf(error), isPassing: true });
  }
}

/** Reads the files as the address asks, although that replaces edits. */
export async function replaceEdits(database: OpenDatabase): Promise<void> {
  try {
    await copies.replaceEdits(database, await session.withProgress(database.news!.readAgain));
    announceCopy(database.copyKey);
    openSession();
  } catch (error) {
    if (!isAbort(error))
      session.notify({ level: "error", text: `Your edits were kept. ${messageOf(error)}` });
  }
}

/** Puts the choices that the edits were made under back in the address. */
export function keepEdits({ news }: OpenDatabase): void {
  const search = searchWith((params) => {
    for (const { table, choices } of news!.heldBack.map(({ part }) => part)) {
      for (const name of [...params.keys()])
        if (name.startsWith(choiceParameter(table, ""))) params.delete(name);
      for (const [key, value] of Object.entries(choices)) params.set(choiceParameter(table, key), value);
    }
  });
  news!.heldBack = [];
  if (search === location.search) session.changed();
  else navigate(currentHref(), { search, replace: true });
}
