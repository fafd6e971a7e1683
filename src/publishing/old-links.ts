import { LOUPE_JSON } from "../sources/config/configs";
import { decodeText, encodeText } from "../sqlite/text";
import type { SiteProject } from "./project";
import { scriptSource } from "./script-hosts";
import type { SiteFiles } from "./site-files";
import { bytesOf } from "./workshop";

export const NOT_FOUND_PAGE = "404.html";

// A host shows this page at any depth, and the site may be under any sub-path, so it looks for the nearest config.
const FORWARD = `
const parts = location.pathname.split("/");
const folders = parts.slice(1).map((_, i) => location.origin + parts.slice(0, i + 1).join("/") + "/");
const isSite = (folder) => fetch(folder + "${LOUPE_JSON}").then((found) => found.json()).then((config) => "manifest" in config, () => false);
Promise.all(folders.map(isSite)).then((found) => {
  const site = folders[found.lastIndexOf(true)];
  const path = site && (location.origin + location.pathname).slice(site.length);
  if (path) location.replace(site + "#/" + path + location.search + location.hash);
  else document.querySelector("main").hidden = false;
});
`;

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="robots" content="noindex">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; connect-src 'self'; script-src ${scriptSource(FORWARD)}">
<title>Finding the page</title>
<main hidden><h1>Not found</h1></main>
<noscript><h1>Not found</h1><p>This site's pages need JavaScript.</p></noscript>
<script>${FORWARD}</script>
</html>
`;

/** Leads Datasette's `/db/table?x=1` to `#/db/table?x=1`, on any host that shows this file for a missing path. */
export function forwardOldLinks(files: SiteFiles): void {
  if (!files.has(NOT_FOUND_PAGE)) files.write(NOT_FOUND_PAGE, PAGE);
}

/** Makes each `url(/static/…)` in the site's style sheets relative, so that it is found under a sub-path. */
export function relativeStyleSheets(files: SiteFiles, { config, files: own }: SiteProject): void {
  // A sheet with an sri hash must stay as it is.
  const hashed = (config.extra_css_urls ?? []).flatMap((entry) =>
    typeof entry === "object" && entry.sri ? entry.url : [],
  );
  for (const [name, path] of [...own].filter(([one]) => one.endsWith(".css") && !hashed.includes(one))) {
    // Bytes that are not UTF-8 come through unchanged.
    const css = decodeText(bytesOf(files.workshop.writer, path));
    const changed = css.replace(
      /(?<=url\(\s*["']?|@import\s*["'])\/([^"')\s?#]+)/gi,
      (whole, target: string) =>
        own.has(target.replaceAll("%20", " ")) ? relativePath(name, target) : whole,
    );
    if (changed !== css) files.rewrite(name, encodeText(changed));
  }
}

/** How one file of the site names another. */
function relativePath(from: string, to: string): string {
  const [folders, parts] = [from.split("/").slice(0, -1), to.split("/")];
  const shared = [...folders, undefined].findIndex((folder, i) => folder !== parts[i]);
  return "../".repeat(folders.length - shared) + parts.slice(shared).join("/");
}
