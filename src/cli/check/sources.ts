import { readFileSync } from "node:fs";
import type { Project } from "../inputs/project";

type Finding = [pattern: RegExp, reason: string];

const IN_SCRIPTS: Finding[] = [
  [
    /(?<!loupe\.)\b(fetch|getJSON|d3\.(json|csv))\(\s*["'`]\/(?!\/)[^"'`]*\.(json|csv)\b/g,
    "no server will answer this request. Call window.loupe.fetch, which takes the same path.",
  ],
  [
    /\blocation(\.href)?\s*=\s*["'`]\/(?!\/)/g,
    "this path will lead out of a site under a sub-path. Set location.hash to it.",
  ],
  [
    /\bmake(JumpSections|ColumnField)\b|\bcreateModal\(/g,
    "this part of Datasette's JavaScript interface is not available. Remove it, or write a plugin that has menuLinks or renderCell.",
  ],
];

const IN_TEMPLATES: Finding[] = [
  ...IN_SCRIPTS,
  [
    /<[a-z][^<>\n;]*\son[a-z]+\s*=\s*["']/gi,
    "a handler such as onclick does not run. Add it with addEventListener, in a <script> in the same template.",
  ],
  [
    /\bhref\s*=\s*["']javascript:(?!void|;|["'])/gi,
    "a javascript: link does not run. Make it a button, and listen for its click in a <script> in the same template.",
  ],
  [
    /<script\b[^>]*\btype=["']?importmap/gi,
    "an import map is not read. Import each module by its whole address.",
  ],
  [/<(iframe|embed|object)\b/gi, "a page cannot be embedded. Link to it."],
  [
    /\bcustom_header\(/g,
    "custom_header() does nothing, since a static host sets its own headers. Remove it, and set the header at the host.",
  ],
];

const IN_SCRIPTS_THAT_RUN_ONCE: Finding[] = [
  [
    /(\bdocument\.(querySelector|getElements?By)\w*|\$|\bjQuery|\bd3\.select\w*)\(\s*["'`](?!(head|body|html|script)["'`])/g,
    'this script runs once, but Loupe draws each sort, filter and page without a reload, so its changes will be missing or lost. Put them inside document.addEventListener("loupe_page", () => { … }).',
  ],
];

/** A library only does what another script asks, and one that watches the page knows that it changes. */
const FOLLOWS_THE_PAGE = /loupe_page|MutationObserver|\bdefine\.amd\b|^\s*\/\*!/;
/** Its requests and addresses are for others to give. */
const isLibrary = (name: string): boolean => /[.-]min\.m?js$|(^|\/)(vendor|node_modules)\//.test(name);

/** What can be seen in the text of the site's templates and scripts. */
export function sourceDifferences({ config, files }: Project): string[] {
  const textOf = (name: string): string => readFileSync(files.get(name)!, "utf8");
  const isStaticFile = (match: string): boolean => files.has(match.replace(/^[^/]*\//, ""));
  const search = (name: string, findings: Finding[]): string[] => {
    const text = textOf(name);
    return findings.flatMap(([pattern, reason]) => {
      const matches = [...text.matchAll(pattern)].filter(([match]) => !isStaticFile(match));
      const lines = [...new Set(matches.map(({ index }) => text.slice(0, index).split("\n").length))];
      return lines.length > 0
        ? [`${files.get(name)}, line${lines.length > 1 ? "s" : ""} ${lines.join(", ")}: ${reason}`]
        : [];
    });
  };
  const templates = (config.templates ?? []).filter((name) => files.has(name));
  const written = templates.map(textOf).join("\n");
  const extra = (config.extra_js_urls ?? []).map((entry) => (typeof entry === "string" ? entry : entry.url));
  const scripts = [...files.keys()].filter(
    (name) => !isLibrary(name) && (extra.includes(name) || (/\.m?js$/.test(name) && written.includes(name))),
  );
  const runOnce = scripts.filter((name) => extra.includes(name) && !FOLLOWS_THE_PAGE.test(textOf(name)));
  return [
    ...templates.flatMap((name) => search(name, IN_TEMPLATES)),
    ...scripts.flatMap((name) => search(name, IN_SCRIPTS)),
    ...runOnce.flatMap((name) => search(name, IN_SCRIPTS_THAT_RUN_ONCE)),
  ];
}
