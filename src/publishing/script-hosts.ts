import { toBase64 } from "../common/base64";
import { sha256Hex } from "../core/formats/hash";
import { fromHex } from "../sqlite/values";
import type { SiteProject } from "./project";
import type { SiteFiles } from "./site-files";

const ORIGIN = String.raw`((?:https?:)?//[a-z\d.-]+(?::\d+)?)/`;
const SCRIPT_TAG = new RegExp(String.raw`<script\b[^>]*\ssrc=["']?${ORIGIN}`, "gi");
const IMPORT = new RegExp(String.raw`\b(?:from|import)\s*\(?\s*["']${ORIGIN}`, "g");

/** The other hosts from which the site's config, templates and own scripts load script. */
function scriptHosts({ config, files }: SiteProject, site: SiteFiles): string[] {
  const listed = (config.extra_js_urls ?? []).map((entry) => (typeof entry === "string" ? entry : entry.url));
  const texts = [...files.keys()]
    .filter((name) => config.templates?.includes(name) || /\.m?js$/.test(name))
    .map((name) => [name, site.textOf(name)] as const);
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
export function allowScriptHosts(files: SiteFiles, project: SiteProject): void {
  const hosts = scriptHosts(project, files);
  if (hosts.length > 0)
    files.rewrite("index.html", allowingScript(files.textOf("index.html"), hosts.join(" ")));
}

export const allowingScript = (page: string, sources: string): string =>
  page.replace("script-src ", () => `script-src ${sources} `);

/** What names an inline script in a Content-Security-Policy. */
export const scriptSource = (script: string): string => `'sha256-${toBase64(fromHex(sha256Hex(script)))}'`;
