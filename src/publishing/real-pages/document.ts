import { databasePath, Href, NAMES_A_PAGE, tablePath } from "../../core/addresses/href";
import { parseRoute } from "../../core/addresses/routes";
import type { Config } from "../../core/config/schema";
import { allowingScript, scriptSource } from "../script-hosts";
import type { SiteFiles } from "../site-files";
import { summary } from "./about";
import { inAddress } from "./folders";
import type { Links } from "./links";
import { markup, Markup } from "./markup";
import type { Still } from "./still";

/** The app's style sheets for the pages that have stills, by the names that the build gives them. */
const APP_STYLES =
  /^assets\/(shell|catalog-pages|query-page|row-page|load-report|report(-\w+)?)-[\w-]{8}\.css$/;

const START_STYLES = /<link rel="stylesheet"[^>]* href="\.\/([^"]+)">/;

/** An address that asks for other rows must never show these, even for a moment. */
const GUARD = `if(location.search||${NAMES_A_PAGE}.test(location.hash))document.documentElement.className="elsewhere"`;

/** The app lays itself out unseen, until it takes the still's place. */
const WAITING_STYLES = `loupe-app:not(#_){position:fixed;inset:0;overflow:hidden;visibility:hidden}
loupe-app .first-wait:not(#_){inset:auto 16px 16px;visibility:visible}.elsewhere still-app{display:none}`;

/** The text of the app's first style sheet and of the stills' own. A page links to the latter's file if it has one. */
export interface Styles {
  start: string;
  still: string;
  file?: string;
}

/** What every real page of a site is made with. */
export interface Frame {
  /** The app's own page. */
  page: string;
  styles: Styles;
  config: Config;
  name: string;
  databases: string[];
  siteUrl?: string;
}

/** The app's own rules serve a still too, whose elements have other names so that the app leaves them alone. */
export async function readStyles(files: SiteFiles): Promise<Styles> {
  // Imported late, so that the command's options can be read without a bundler, as they are for its reference.
  const { default: templatedStyles } = await import("../../templates/templated-page.css?inline");
  const { default: stillStyles } = await import("./still.css?inline");
  const app = [...files.keys()].filter((name) => APP_STYLES.test(name)).map((name) => files.textOf(name));
  const renamed = [...app, templatedStyles].join("\n").replace(/(?<![\w.-])loupe-(?=[a-z])/g, "still-");
  const [, start = ""] = START_STYLES.exec(files.textOf("index.html")) ?? [];
  return { start: files.textOf(start), still: renamed + stillStyles };
}

function crumbsOf(path: string, { databases }: Frame): [name: string, path: string][] {
  const { database, table } = parseRoute(Href.parse(path)) ?? {};
  if (database === undefined || !databases.includes(database)) return [];
  const first: [string, string] = [database, databasePath(database)];
  return table === undefined ? [first] : [first, [table, tablePath(database, table)]];
}

/** A tag that a template wrote itself is not written again. */
function headOf(still: Still, title: string, links: Links, { siteUrl, name, config, styles }: Frame): Markup {
  const url = siteUrl && siteUrl + inAddress(links.folder);
  const description = summary(still.description) || title;
  const unlessOwn = (attribute: string, tag: Markup): Markup | false =>
    !still.head?.text.includes(attribute) && tag;
  const meta = (key: string, value: string, content: string): Markup | false =>
    unlessOwn(` ${key}="${value}"`, markup`<meta ${key}="${value}" content="${content}">\n`);
  const stillStyles = styles.file
    ? markup`<link rel="stylesheet" href="${links.file(styles.file)}" data-still>`
    : markup`<style data-still>${new Markup(styles.still)}</style>`;
  const sheets = (config.extra_css_urls ?? []).map((entry) => {
    const { url: address, sri } = typeof entry === "string" ? { url: entry, sri: undefined } : entry;
    return markup`<link rel="stylesheet" href="${links.written(address)}"${sri && markup` integrity="${sri}" crossorigin="anonymous"`}>`;
  });
  return markup`${meta("name", "description", description)}${unlessOwn(' rel="canonical"', markup`<link rel="canonical" href="${url || "./"}">\n`)}${[
    meta("property", "og:title", still.wholeTitle ?? (still.title || title)),
    meta("property", "og:description", description),
    meta("property", "og:type", "website"),
    meta("property", "og:site_name", name),
    meta("property", "og:url", url || "./"),
  ]}${stillStyles}${sheets}${still.head}
<style data-still>${new Markup(WAITING_STYLES)}</style>`;
}

/** The app's page, with a still in it. @param path The Datasette path that the app starts at. */
export function realPage(still: Still, path: string, links: Links, frame: Frame): string {
  const crumbs = crumbsOf(path, frame);
  const isHome = links.folder === "";
  const names = isHome
    ? [frame.config.title ?? (still.title || frame.name)]
    : [still.title, crumbs[1] && crumbs[0]![0], frame.name];
  const title = still.wholeTitle ?? [...new Set(names.filter(Boolean))].join(" · ");
  const body = markup`<body class="${still.bodyClasses.join(" ")}">
<loupe-app></loupe-app>
<still-app data-path="${path}" data-root="${links.root}"><still-top-bar><header class="top-bar"><nav aria-label="Breadcrumbs" class="crumbs"><a class="home" href="${links.root}"><img src="${links.file("icon.svg")}" alt="" width="20" height="20"><span>${frame.config.title ?? "Loupe"}</span></a>${crumbs.map(([name, to]) => markup`<a href="${links.to(to)}">${name}</a>`)}</nav></header></still-top-bar>
<main>${still.content}</main></still-app>
</body>`;
  // Each replacement is a function, so that a $ in the data stays what it is.
  const [start = ""] = allowingScript(frame.page, scriptSource(GUARD))
    // With its styles in it, a page paints before anything else arrives. The link only keeps the app from adding another.
    .replace(START_STYLES, (link) =>
      frame.styles.file
        ? link
        : `<style>${frame.styles.start}</style>${link.replace(">", ' media="not all">')}`,
    )
    .replace(/(?<= (?:src|href)=")\.\//g, () => links.root)
    .replace(/<meta name="description"[^>]*>\s*/, "")
    .replace(/(?<=<html lang=")en/, () => markup`${still.language ?? "en"}`.text)
    .split("</head>");
  const titled = start.replace(
    /<title>.*?<\/title>/,
    () => `${markup`<title>${title}</title>`.text}\n<script>${GUARD}</script>`,
  );
  return `${titled}${headOf(still, title, links, frame).text}\n</head>\n${body.text}\n</html>\n`;
}
