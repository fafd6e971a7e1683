import { openSession } from "../opening/opening";
import { library } from "../session/services";
import { session } from "../session/session";
import { announceCopy } from "../session/announcements";
import { adopt, copies } from "../opening/change";

/** Shows what another tab has written or discarded. */
export async function followCopy(copyKey: string): Promise<void> {
  await session.whenOpen();
  const running = session.running!;
  const database = running.opened.databases.find((one) => one.copyKey === copyKey);
  if (!database) return;
  const copy = await library.store.get(copyKey);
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
