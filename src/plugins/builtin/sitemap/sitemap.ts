import { escapeMarkup } from "../../../common/allowed-html";
import type { PluginApi, PublishContext } from "../../public";

/** The protocol's limit for one file: https://www.sitemaps.org/protocol.html */
export const URLS_PER_SITEMAP = 50_000;
const MOST_PATHS = 5_000_000;

async function listedPaths(loupe: PluginApi, query: unknown, database: unknown): Promise<string[]> {
  const name = typeof database === "string" ? database : loupe.databases[0];
  const result =
    typeof query === "string" && name !== undefined
      ? await loupe.query(name, query, {}, { limit: MOST_PATHS })
      : undefined;
  if (result && !result.columns.includes("path"))
    throw new Error("its query must return a column called path");
  if (result?.truncated) throw new Error(`its query returns more than ${MOST_PATHS} paths`);
  const paths: unknown[] = [
    ...(result?.rows.map(({ path }) => path) ?? []),
    ...(await loupe.callHook("sitemapExtraPaths")).flat(),
  ];
  const bad = paths.findIndex((path) => typeof path !== "string" || !path.startsWith("/"));
  if (bad >= 0)
    throw new Error(`each path must begin with /, and ${JSON.stringify(String(paths[bad]))} does not`);
  return [...new Set(paths as string[])];
}

function xmlList(outer: string, inner: string, urls: string[]): string {
  const entries = urls.map((url) => `<${inner}><loc>${escapeMarkup(url)}</loc></${inner}>\n`);
  return `<?xml version="1.0" encoding="UTF-8"?>\n<${outer} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${entries.join("")}</${outer}>\n`;
}

/** `sitemap.xml`, which past the limit is an index of other files. */
export function sitemapFiles(base: string, urls: string[]): [name: string, content: string][] {
  if (urls.length <= URLS_PER_SITEMAP) return [["sitemap.xml", xmlList("urlset", "url", urls)]];
  const parts = Array.from(
    { length: Math.ceil(urls.length / URLS_PER_SITEMAP) },
    (_, i): [string, string] => {
      return [
        `sitemap-${i + 1}.xml`,
        xmlList("urlset", "url", urls.slice(i * URLS_PER_SITEMAP, (i + 1) * URLS_PER_SITEMAP)),
      ];
    },
  );
  return [
    [
      "sitemap.xml",
      xmlList(
        "sitemapindex",
        "sitemap",
        parts.map(([name]) => base + name),
      ),
    ],
    ...parts,
  ];
}

function baseOf(loupe: PluginApi): string | undefined {
  const given = loupe.config()?.base_url;
  return typeof given === "string" && /^https?:\/\/\S+$/.test(given) ? given.replace(/\/*$/, "/") : undefined;
}

/** What `robots.txt` says of the sitemap. */
export function robotsLines(loupe: PluginApi): string[] {
  const base = baseOf(loupe);
  return base ? [`Sitemap: ${base}sitemap.xml`] : [];
}

export async function publishSitemap({
  loupe,
  addFile,
  addPage,
}: PublishContext & { loupe: PluginApi }): Promise<void> {
  // datasette-sitemap documents `query`, and reads `sql`.
  const { sql, query = sql, database } = loupe.config() ?? {};
  const base = baseOf(loupe);
  if (!base) {
    const needed = "base_url, the address that the site will have, such as https://example.github.io/data/";
    return loupe.notify(`No sitemap was written: datasette-sitemap needs ${needed}`, "warning");
  }
  const paths = await listedPaths(loupe, query, database);
  if (paths.length === 0)
    loupe.notify(
      "The sitemap is empty. Give datasette-sitemap a query that returns a column called path.",
      "warning",
    );
  const urls: string[] = [];
  const absent: string[] = [];
  const failures = new Map<string, string>();
  for (const path of paths) {
    const address = await addPage(path, (message) => failures.set(path, message));
    if (address !== undefined) urls.push(base + address);
    else if (!failures.has(path)) absent.push(path);
  }
  if (absent.length > 0)
    loupe.notify(
      `${absent.length} of the sitemap's paths, such as ${absent[0]}, are private or lead nowhere, and were left out. Change its query so that it lists only public pages.`,
      "warning",
    );
  for (const [path, message] of [...failures].slice(0, 1))
    loupe.notify(
      `${failures.size} of the sitemap's pages were left out because a template failed. For ${path}, correct ${message}`,
      "warning",
    );
  for (const [name, content] of sitemapFiles(base, [...new Set(urls)])) addFile(name, content);
  if ((await loupe.callHook("writesRobotsText")).length === 0)
    addFile("robots.txt", `User-agent: *\nAllow: /\n\n${robotsLines(loupe).join("\n")}\n`);
}
