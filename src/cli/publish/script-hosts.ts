import { readFileSync, writeFileSync } from "node:fs";
import type { Project } from "../inputs/project";
import { temporaryPath } from "../scratch";
import type { SiteFiles } from "./site-files";

const ORIGIN = String.raw`((?:https?:)?//[a-z\d.-]+(?::\d+)?)/`;
const SCRIPT_TAG = new RegExp(String.raw`<script\b[^>]*\ssrc=["']?${ORIGIN}`, "gi");
const IMPORT = new RegExp(String.raw`\b(?:from|import)\s*\(?\s*["']${ORIGIN}`, "g");

/** The other hosts from which the site's config, templates and own scripts load script. */
function scriptHosts({ config, files }: Project): string[] {
  const listed = (config.extra_js_urls ?? []).map((entry) => (typeof entry === "string" ? entry : entry.url));
  const texts = [...files]
    .filter(([name]) => config.templates?.includes(name) || /\.m?js$/.test(name))
    .map(([name, path]) => [name, readFileSync(path, "utf8")] as const);
  const found = [
    ...listed.map((url) => new RegExp(`^${ORIGIN}`, "i").exec(url)),
    ...texts.flatMap(([name, text]) => [
      ...text.matchAll(IMPORT),
      ...(/\.m?js$/.test(name) ? [] : text.matchAll(SCRIPT_TAG)),
    ]),
  ];
  return [...new Set(found.flatMap((match) => match?.[1]!.toLowerCase().replace(/^\/\//, "") ?? []))];
}

/** Adds those hosts to the page's Content-Security-Policy, so that their scripts run as they are. */
export function allowScriptHosts(files: SiteFiles, project: Project): void {
  const hosts = scriptHosts(project);
  if (hosts.length === 0) return;
  const page = readFileSync(files.get("index.html")!, "utf8");
  files.set("index.html", temporaryPath());
  writeFileSync(files.get("index.html")!, page.replace("script-src ", `script-src ${hosts.join(" ")} `));
}
