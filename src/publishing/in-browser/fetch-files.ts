import { messageOf } from "../../common/errors";
import { assertOk } from "../../sources/fetching/http";
import { releaseIn } from "../../sources/published/usable-answers";
import type { Log } from "../workshop";

/** Written by the build: see src/tools/service-worker-plugin.ts. */
const APP_LIST = "app-files.json";
const AT_ONCE = 6;
const STATIC_FILE = /\bstatic\/[\w@./-]+\.\w+/g;

async function download(url: string): Promise<Blob> {
  const blob = await assertOk(await fetch(url)).blob();
  // Some hosts answer every missing path with the app's own page.
  if (blob.type.includes("html") && (await blob.text()).includes("<loupe-app></loupe-app>"))
    throw new Error("The host has no such file.");
  return blob;
}

function needed(url: string): Promise<Blob> {
  return download(url).catch((error) => {
    throw new Error(
      `The site needs ${url}, which could not be fetched. ${messageOf(error)} Check your connection, and reload the page.`,
      { cause: error },
    );
  });
}

async function fetchAll(
  files: [name: string, url: string][],
  label: string,
  log: Log,
): Promise<Map<string, Blob>> {
  const blobs: Blob[] = [];
  const waiting = [...files.entries()];
  const fetchEach = async (): Promise<void> => {
    for (let next; (next = waiting.shift());) {
      log.progress(label, next[0] / files.length);
      blobs[next[0]] = await needed(next[1][1]);
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, fetchEach));
  return new Map(files.map(([name], i) => [name, blobs[i]!]));
}

/** The app's own files, from the site that is running it. @param release That of the code that is running. */
export async function fetchApp(base: string, release: string, log: Log): Promise<Map<string, Blob>> {
  const list = await needed(new URL(`${APP_LIST}?${encodeURIComponent(release)}`, base).href);
  // The site's own index.html may show its data, so the list carries the page as it was built.
  const { files, page } = JSON.parse(await list.text()) as { files: string[]; page: string };
  if (releaseIn(page) !== release)
    throw new Error("This site has been updated since the page was opened. Reload the page, and try again.");
  const urls = files.map((name): [string, string] => [name, new URL(name, base).href]);
  const app = await fetchAll(urls, "Fetching the app", log);
  return app.set("index.html", new Blob([page])).set(APP_LIST, list);
}

/** The plugins, templates and static files that are listed, and any of the site's static files that those name. */
export async function fetchOwnFiles(
  base: string,
  listed: [name: string, url: string][],
  log: Log,
): Promise<Map<string, Blob>> {
  const files = await fetchAll(listed, "Fetching the site's own files", log);
  // The map grows as it is read.
  for (const [name, blob] of files) {
    for (const named of /\.(html|css|m?js)$/.test(name)
      ? ((await blob.text()).match(STATIC_FILE) ?? [])
      : []) {
      const isNew = !files.has(named) && !/\/\.*\//.test(named);
      // It may be only a part of another site's address.
      const found = isNew && (await download(new URL(named, base).href).catch(() => undefined));
      if (found) files.set(named, found);
    }
  }
  return files;
}
