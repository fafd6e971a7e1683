import { readFileSync } from "node:fs";
import type { Project } from "../inputs/project";

type Finding = [pattern: RegExp, reason: string];

const IN_TEMPLATES: Finding[] = [
  [
    /<script\b(?![^>]*(\btype=["']?application\/(ld\+)?json|\bsrc=["']?(\{\{\s*(url\.url|urls\.static|static\(|base_url\s*\}\}-)|\/-\/static\/)))/gi,
    "a script in a template does not run. Move it to a file in extra_js_urls, and have it listen for loupe_page.",
  ],
  [
    /<[a-z][^<>]*\son[a-z]+\s*=/gi,
    "a handler such as onclick does not run. Add it from a file in extra_js_urls.",
  ],
  [/<(iframe|embed|object)\b/gi, "a page cannot be embedded. Link to it."],
  [/\bcustom_header\(/g, "custom_header() does nothing, since a static host sets its own headers."],
];

const IN_SCRIPTS: Finding[] = [
  [
    /(?<!loupe\.)\b(fetch|getJSON|d3\.(json|csv))\(\s*["'`]\/[^"'`]*\.(json|csv)\b/g,
    "no server will answer this request. Call window.loupe.fetch, which takes the same path.",
  ],
  [
    /\blocation(\.href)?\s*=\s*["'`]\/(?!\/)/g,
    "this path will lead out of a site under a sub-path. Set location.hash to it.",
  ],
  [
    /\bmake(JumpSections|ColumnField)\b|\bcreateModal\(/g,
    "this part of Datasette's JavaScript interface is not available.",
  ],
];

function search(path: string, findings: Finding[], isFine?: (match: string) => boolean): string[] {
  const text = readFileSync(path, "utf8");
  return findings.flatMap(([pattern, reason]) => {
    const matches = [...text.matchAll(pattern)].filter(([match]) => !isFine?.(match));
    const lines = [...new Set(matches.map(({ index }) => text.slice(0, index).split("\n").length))];
    return lines.length > 0
      ? [`${path}, line${lines.length > 1 ? "s" : ""} ${lines.join(", ")}: ${reason}`]
      : [];
  });
}

/** What can be seen in the text of the site's templates and scripts. */
export function sourceDifferences({ config, files }: Project): string[] {
  const scripts = (config.extra_js_urls ?? []).map((entry) =>
    typeof entry === "string" ? entry : entry.url,
  );
  const onDisk = (names: string[] = []): string[] => names.flatMap((name) => files.get(name) ?? []);
  const isStaticFile = (match: string): boolean => files.has(match.replace(/^[^/]*\//, ""));
  return [
    ...onDisk(config.templates).flatMap((path) => search(path, IN_TEMPLATES)),
    ...onDisk(scripts).flatMap((path) => search(path, IN_SCRIPTS, isStaticFile)),
    ...scripts
      .filter((url) => !files.has(url))
      .map(
        (url) =>
          `${url} will run only if its host allows cross-origin reads (CORS). To be sure, copy it into the site.`,
      ),
  ];
}
