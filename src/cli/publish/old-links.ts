import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { LOUPE_JSON } from "../../sources/config/configs";
import type { Project } from "../inputs/project";
import { temporaryPath } from "../scratch";
import type { SiteFiles } from "./site-files";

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
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; connect-src 'self'; script-src 'sha256-${createHash("sha256").update(FORWARD).digest("base64")}'">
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
export function relativeStyleSheets(files: SiteFiles, { config, files: own }: Project): void {
  // A sheet with an sri hash must stay as it is.
  const hashed = (config.extra_css_urls ?? []).flatMap((entry) =>
    typeof entry === "object" && entry.sri ? entry.url : [],
  );
  for (const [name, path] of [...own].filter(([one]) => one.endsWith(".css") && !hashed.includes(one))) {
    const css = readFileSync(path, "latin1");
    const changed = css.replace(
      /(?<=url\(\s*["']?|@import\s*["'])\/([^"')\s?#]+)/gi,
      (whole, target: string) =>
        own.has(target.replaceAll("%20", " "))
          ? posix.relative(`/${posix.dirname(name)}`, `/${target}`)
          : whole,
    );
    if (changed === css) continue;
    files.set(name, temporaryPath());
    writeFileSync(files.get(name)!, changed, "latin1");
  }
}
