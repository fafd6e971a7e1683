import type { Precomputed } from "../core/databases/answers";
import type { Format } from "../importers/types";
import type { StoredFile } from "../storage/files";
import type { Input } from "./address";
import { originWantingToken } from "./fetching/http";
import { couldNotOpen, type Library, type Reporter } from "./files/library";
import { linkKey, openLink } from "./fetching/linked";
import type { SiteDatabase } from "./published/manifest";
import { fileNameOf } from "./names";
import type { RemoteDatabase } from "./open-database";

export interface AcquireContext {
  library: Library;
  reporter: Reporter;
  /** The site's folder. */
  base: string;
  wholeUpToBytes: Promise<number>;
  /** The visitor's token for a private host, if they have given one for that very origin. */
  headersFor: (url: string) => Record<string, string> | undefined;
}

/** One source, in hand. With neither `file` nor `remote`, only its working copy is left. */
export interface Acquired {
  key: string;
  fileName: string;
  /** The database's name, where that is not taken from the file's. */
  name?: string;
  url?: string;
  hint?: Format;
  file?: StoredFile;
  remote?: RemoteDatabase;
  downloadAll?: (reporter: Reporter) => Promise<StoredFile>;
  precomputed?: Precomputed;
  copyKey?: string;
  /** Set where what is left is a working copy of imported files. */
  isInDataset?: boolean;
}

function inHand(found: StoredFile | RemoteDatabase): Partial<Acquired> {
  return "blob" in found ? { file: found, fileName: found.name } : { remote: found };
}

/** Once all of a file is here, the pages that were fetched of it are of no more use. */
async function replacingPages(
  source: string,
  base: string,
  download: Promise<StoredFile>,
): Promise<StoredFile> {
  const file = await download;
  import("./fetching/kept-pages").then(({ forgetPages }) => forgetPages(source, base)).catch(() => undefined);
  return file;
}

/** Reports a failure. The visitor's changes to that source, if they have any, open all the same. */
async function orItsCopy(
  source: Acquired,
  what: string,
  { library, reporter }: AcquireContext,
  get: () => Promise<Partial<Acquired>>,
): Promise<Acquired | undefined> {
  try {
    return { ...source, ...(await get()) };
  } catch (error) {
    reporter.signal.throwIfAborted();
    const tokenWantedBy = originWantingToken(source.url, error);
    const copy = (await library.list()).find(
      ({ key, role, id, madeFrom }) =>
        role === "copy" &&
        (key === `copy:${source.key}` || source.key === `file:${id}` || madeFrom?.includes(source.key)),
    );
    // Of a dropped file, the copy has all that there was.
    if (!copy || !source.key.startsWith("file:"))
      reporter.notice({ ...couldNotOpen(what, error), tokenWantedBy });
    if (!copy) return undefined;
    const key = source.key === `file:${copy.id}` ? copy.key : source.key;
    return {
      ...source,
      key,
      fileName: copy.name,
      copyKey: copy.key,
      isInDataset: copy.madeFrom !== undefined,
    };
  }
}

export function acquire(input: Input, context: AcquireContext): Promise<Acquired | undefined> {
  const { library, reporter } = context;
  if (input.kind === "dropped") {
    const key = `file:${input.id}`;
    return orItsCopy({ key, fileName: "" }, "a dropped file", context, async () => {
      const file = await library.get(key);
      if (file) return inHand(file);
      throw new Error(
        "It is not stored in this browser, and files are never uploaded. Drop it on this page to open it.",
      );
    });
  }
  const { url, hint, isConfig, given } = input;
  const whole = {
    isConfig,
    wholeUpToBytes: Infinity,
    headers: URL.canParse(url) ? context.headersFor(url) : undefined,
  };
  const options = hint || isConfig ? whole : { ...whole, wholeUpToBytes: context.wholeUpToBytes };
  const downloadAll = (to: Reporter): Promise<StoredFile> =>
    replacingPages(
      linkKey(url),
      context.base,
      openLink(url, { ...whole, refresh: true }, library, to) as Promise<StoredFile>,
    );
  const source = { key: linkKey(url), fileName: fileNameOf(url), url, hint, downloadAll };
  const what = `${isConfig ? "the metadata " : ""}${given.slice(0, 200)}`;
  return orItsCopy(source, what, context, async () =>
    inHand(
      await openLink(url, options, library, reporter).catch(async (error: unknown) =>
        (await import("./fetching/kept-pages")).orKeptPages(url, error, context.base, reporter),
      ),
    ),
  );
}

export async function acquirePublished(
  database: SiteDatabase,
  context: AcquireContext,
): Promise<Acquired | undefined> {
  const { library, reporter, base } = context;
  const { name } = database;
  if ("url" in database) {
    const acquired = await acquire(
      { kind: "link", url: new URL(database.url, base).href, given: name },
      context,
    );
    return acquired && { ...acquired, name };
  }
  const { openPublished, downloadPublished, publishedKey, precomputedOf } =
    await import("./published/published");
  const downloadAll = (to: Reporter): Promise<StoredFile> =>
    replacingPages(`site:${name}`, base, downloadPublished(database, base, library, to));
  const source = {
    key: publishedKey(database),
    fileName: `${name}.db`,
    name,
    precomputed: precomputedOf(database),
    downloadAll,
  };
  return orItsCopy(source, name, context, async () =>
    inHand(await openPublished(database, base, await context.wholeUpToBytes, library, reporter)),
  );
}
