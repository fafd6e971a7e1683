import { databasePath, tablePath } from "../core/href";
import { takeDrop } from "../sources/dropped";
import { couldNotOpen } from "../sources/library";
import { openLink } from "../sources/linked";
import type { StoredFile } from "../storage/files";
import { currentHref, navigate, searchWith } from "./navigation";
import { library } from "./services";
import { session } from "./session";

const idOf = (key: string): string => key.slice("file:".length);

/** Adds dropped or picked files to what is open, and goes to them. */
export async function openFiles(dropped: File[]): Promise<void> {
  if (dropped.length === 0) return;
  const hadDatabases = session.hasDatabases;
  session.notices = [];
  const drop = await session
    .withProgress((reporter) => takeDrop(dropped, session.files, library, reporter))
    .catch(() => undefined);
  if (!drop?.files.length) return void (session.backend || session.open(session.notices));

  const search = searchWith((params) => {
    // A link that failed would only fail again, above the file that was dropped in its place.
    if (!hadDatabases) for (const name of ["url", "csv", "json", "parquet", "sql"]) params.delete(name);
    const kept = params
      .getAll("file")
      .filter((id) => session.files.some(({ key }) => idOf(key) === id && !drop.replaces.includes(key)));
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
  session.open(session.notices);
  await session.whenOpen();
  if (location.search === search && currentHref() === stay)
    navigate(landingFor(drop.files) ?? stay, { replace: true });
}

/** The page for one new database, or for one imported table. */
function landingFor(files: StoredFile[]): string | undefined {
  const { databases, reports } = session.opened;
  const added = databases.filter(({ file }) =>
    files.some(({ key }) => key === file?.key || file?.madeFrom?.includes(key)),
  );
  if (added.length !== 1) return undefined;
  const { file, source } = added[0]!;
  const tables = reports
    .filter(({ fileName }) => files.some(({ name }) => name === fileName))
    .flatMap((report) => report.tables);
  return file?.role === "import" && tables.length === 1
    ? tablePath(source.name, tables[0]!.name)
    : databasePath(source.name);
}

/** Downloads a URL whole and stores it, whatever its size and whatever is stored already. */
export async function downloadWhole(url: string, isConfig = false): Promise<void> {
  const options = { refresh: true, wholeUpToBytes: Infinity, isConfig };
  const isOpen =
    session.opened.databases.some(({ source }) => source.path === url) ||
    session.files.some(({ key }) => key === `url:${url}`);
  try {
    await session.withProgress(async (reporter) => {
      const file = (await openLink(url, options, library, reporter)) as StoredFile;
      reporter.progress({ label: `Storing ${file.name}` });
      await library.keep(file, session.notify);
    });
    if (isOpen) session.open(session.notices);
  } catch (error) {
    if (!(error instanceof DOMException && error.name === "AbortError"))
      session.notify(couldNotOpen(url, error));
  }
}

/** The query string that opens a stored file. */
export function searchFor({ key, madeFrom, role }: StoredFile): string {
  const linkName = role === "metadata" ? "metadata" : "url";
  return searchWith((params) => {
    for (const name of [...params.keys()]) params.delete(name);
    for (const one of madeFrom ?? [key]) {
      if (one.startsWith("file:")) params.append("file", idOf(one));
      else params.append(linkName, one.slice("url:".length));
    }
  });
}
