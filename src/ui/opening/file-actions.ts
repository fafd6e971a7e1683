import { isAbort } from "../../common/errors";
import { shownOf, type OpenDatabase } from "../../sources/open-database";
import { bearerHeaders } from "../session/identity";
import { databasePath, tablePath, Href } from "../../core/addresses/href";
import { couldNotOpen, type Reporter } from "../../sources/files/library";
import { openLink } from "../../sources/fetching/linked";
import { SourceError } from "../../sqlite/errors";
import type { StoredFile } from "../../storage/files";
import { currentHref, navigate, searchWith, writeAddress } from "../navigation";
import { openSession, reopenChanged } from "./opening";
import { library } from "../session/services";
import { session } from "../session/session";
import { soleTable } from "../../core/pages/sole-table";

const idOf = (key: string): string => key.slice("file:".length);

/** Adds dropped or picked files to what is open, and goes to them. */
export async function openFiles(dropped: File[]): Promise<void> {
  if (dropped.length === 0) return;
  const [hadDatabases, searchBefore] = [session.hasDatabases, location.search];
  session.dismiss(() => true);
  const { takeDrop } = await import("../../sources/files/dropped");
  const drop = await session
    .withProgress((reporter) => takeDrop(dropped, session.files, library, reporter))
    .catch(() => undefined);
  if (!drop?.files.length) return void (session.dispatcher || openSession(session.notices));

  const copies = session.opened.databases.flatMap(({ copy }) => copy ?? []);
  // A file may be open only by way of its working copy.
  const editedKeys = copies.flatMap(({ key, madeFrom }) => madeFrom ?? key.slice("copy:".length));
  const openIds = [
    ...[...session.files.map(({ key }) => key), ...editedKeys].map(idOf),
    ...copies.map(({ id }) => id),
  ];
  const replaced = drop.replaces.filter((key) => !editedKeys.includes(key));
  const search = searchWith((params) => {
    // A link that failed would only fail again, above the file that was dropped in its place.
    if (!hadDatabases) for (const name of ["url", "csv", "json", "parquet", "sql"]) params.delete(name);
    const kept = params
      .getAll("file")
      .filter((id) => openIds.includes(id) && !replaced.includes(`file:${id}`));
    const refused = hadDatabases
      ? []
      : session.files.filter(({ role }) => role === "data").map(({ key }) => idOf(key));
    params.delete("file");
    for (const id of new Set([...kept, ...drop.files.map(({ key }) => idOf(key))]))
      if (!refused.includes(id)) params.append("file", id);
  });
  const onlyDescribes = drop.files.every(({ role }) => role === "metadata");
  // A formula is part of the view's address, so to leave the view would lose it.
  const hasFormulas = hadDatabases && Href.parse(currentHref()).get("_add") !== undefined;
  const stay = onlyDescribes || hasFormulas ? currentHref() : "/";
  writeAddress(stay, { search });
  const before = session.opened.databases;
  openSession(session.notices);
  await session.whenOpen();
  await followRenamings(before, searchBefore);
  const landing = await landingFor(drop.files);
  if (location.search !== search || currentHref() !== stay) return;
  if (onlyDescribes || !hasFormulas) return navigate(landing ?? stay, { replace: true });
  const text = `Added ${drop.files.map(({ name }) => name).join(", ")}.`;
  const action = {
    label: drop.files.length > 1 ? "Show them" : "Show it",
    run: () => navigate(landing ?? "/"),
  };
  session.notify({ level: "info", text, action, isPassing: true });
}

/** Imports take the name `data` from a database that had it, and queries and reports go by a database's name. */
async function followRenamings(before: OpenDatabase[], searchBefore: string): Promise<void> {
  for (const { source, copyKey } of session.opened.databases) {
    const was = before.find((one) => one.copyKey === copyKey)?.source.name;
    if (was === undefined || was === source.name) continue;
    await (await import("../session/kept-sources")).followRenaming(was, source.name, searchBefore);
  }
}

/** The page for one new database, or for its one table. */
async function landingFor(files: StoredFile[]): Promise<string | undefined> {
  const { databases, reports } = session.opened;
  const added = databases.filter((database) =>
    files.some(({ key }) => key === database.file?.key || shownOf(database)?.madeFrom?.includes(key)),
  );
  if (added.length !== 1) return undefined;
  const { source } = added[0]!;
  const tables = reports
    .filter(({ fileName }) => files.some(({ name }) => name === fileName))
    .flatMap((report) => report.tables);
  if (shownOf(added[0]!)?.madeFrom && tables.length === 1) return tablePath(source.name, tables[0]!.name);
  const list = databasePath(source.name);
  return soleTable((await session.dispatcher?.ask("page", list))?.value) ?? list;
}

/** Downloads a file whole and stores it, with a progress bar. The page stays usable meanwhile. */
export async function downloadAndKeep(
  name: string,
  download: (reporter: Reporter) => Promise<StoredFile>,
  reopen: boolean,
): Promise<void> {
  try {
    await session.withProgress(async (reporter) => {
      const file = await download(reporter);
      reporter.progress({ label: `Storing ${file.name}` });
      await library.keep(file, session.notify);
    });
    if (reopen) openSession(session.notices);
  } catch (error) {
    if (isAbort(error)) return;
    if (error instanceof SourceError && error.changed) reopenChanged(couldNotOpen(name, error));
    else session.notify(couldNotOpen(name, error));
  }
}

/** Downloads a stored file again, even if it seems current. */
export function refreshStored({ key, role }: StoredFile): Promise<void> {
  const url = key.slice("url:".length);
  const options = {
    refresh: true,
    wholeUpToBytes: Infinity,
    isConfig: role === "metadata",
    headers: bearerHeaders(url),
  };
  const download = (reporter: Reporter): Promise<StoredFile> =>
    openLink(url, options, library, reporter) as Promise<StoredFile>;
  return downloadAndKeep(
    url,
    download,
    session.files.some((file) => file.key === key),
  );
}
