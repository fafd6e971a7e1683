import { isAbort } from "../../common/errors";
import { bearerHeaders } from "../session/identity";
import { databasePath, tablePath } from "../../core/addresses/href";
import { addChoices } from "../../sources/address";
import { couldNotOpen, type Reporter } from "../../sources/files/library";
import { openLink } from "../../sources/fetching/linked";
import { SourceError } from "../../sqlite/errors";
import type { StoredFile } from "../../storage/files";
import { currentHref, navigate, searchWith } from "../navigation";
import { openSession, reopenChanged } from "./opening";
import { library } from "../session/services";
import { session } from "../session/session";
import { soleTable } from "../session/sole-table";

const idOf = (key: string): string => key.slice("file:".length);

/** Adds dropped or picked files to what is open, and goes to them. */
export async function openFiles(dropped: File[]): Promise<void> {
  if (dropped.length === 0) return;
  const hadDatabases = session.hasDatabases;
  session.dismiss(() => true);
  const { takeDrop } = await import("../../sources/files/dropped");
  const drop = await session
    .withProgress((reporter) => takeDrop(dropped, session.files, library, reporter))
    .catch(() => undefined);
  if (!drop?.files.length) return void (session.dispatcher || openSession(session.notices));

  const openIds = [
    ...session.files.map(({ key }) => idOf(key)),
    ...session.opened.databases.map(({ copy }) => copy?.id),
  ];
  const search = searchWith((params) => {
    // A link that failed would only fail again, above the file that was dropped in its place.
    if (!hadDatabases) for (const name of ["url", "csv", "json", "parquet", "sql"]) params.delete(name);
    const kept = params
      .getAll("file")
      .filter((id) => openIds.includes(id) && !drop.replaces.includes(`file:${id}`));
    const refused = hadDatabases
      ? []
      : session.files.filter(({ role }) => role === "data").map(({ key }) => idOf(key));
    params.delete("file");
    for (const id of new Set([...kept, ...drop.files.map(({ key }) => idOf(key))]))
      if (!refused.includes(id)) params.append("file", id);
  });
  const onlyDescribes = drop.files.every(({ role }) => role === "metadata");
  const stay = onlyDescribes ? currentHref() : "/";
  history.pushState(null, "", `${location.pathname}${search}#${stay}`);
  openSession(session.notices);
  await session.whenOpen();
  const landing = await landingFor(drop.files);
  if (location.search === search && currentHref() === stay) navigate(landing ?? stay, { replace: true });
}

/** The page for one new database, or for its one table. */
async function landingFor(files: StoredFile[]): Promise<string | undefined> {
  const { databases, reports } = session.opened;
  const added = databases.filter(({ file }) =>
    files.some(({ key }) => key === file?.key || file?.madeFrom?.includes(key)),
  );
  if (added.length !== 1) return undefined;
  const { file, source } = added[0]!;
  const tables = reports
    .filter(({ fileName }) => files.some(({ name }) => name === fileName))
    .flatMap((report) => report.tables);
  if (file?.role === "import" && tables.length === 1) return tablePath(source.name, tables[0]!.name);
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

/** The query string that opens a stored file. */
export function searchFor({ key, madeFrom, role, id, reports }: StoredFile): string {
  const linkName = role === "metadata" ? "metadata" : "url";
  return searchWith((params) => {
    for (const name of [...params.keys()]) params.delete(name);
    // A working copy opens by its own id, since its source may be gone.
    for (const one of id ? [`file:${id}`] : (madeFrom ?? [key])) {
      if (one.startsWith("file:")) params.append("file", idOf(one));
      else if (one.startsWith("url:")) params.append(linkName, one.slice("url:".length));
    }
    addChoices(params, reports);
  });
}
