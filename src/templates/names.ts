import type { Problem } from "../core/errors";
import { cssClass } from "../core/formats/css-class";
import type { Page } from "../core/pages/load-page";
import { matchPath } from "../dispatch/routes";

/** What a template is drawn for. `other` is a page that has no template of its own name, such as a plugin's. */
export type Subject = Page | { kind: "error"; problem: Problem } | { kind: "other" };

/** As much of a page as decides the names of its templates. */
export type PageName =
  | { kind: "database"; database: string }
  | { kind: "table" | "row"; database: string; table: string }
  | { kind: "query"; database: string; canned?: { name: string } };

/** A template's name is its path under `templates/`, or else its file's name. */
export function templateName(address: string): string {
  const { pathname } = new URL(address, "http://localhost/");
  return decodeURIComponent(
    /\/templates\/(?!.*\/templates\/)(.*)$|([^/]*)$/.exec(pathname)!.findLast(Boolean)!,
  );
}

/** Datasette's look-up order. The last is the one that Jinja has a default for. */
export function pageTemplates(subject: Subject | PageName): string[] {
  if (subject.kind === "instance") return ["index.html"];
  if (subject.kind === "error") return [`${subject.problem.status}.html`, "error.html"];
  if (!("database" in subject)) return [];
  const database = cssClass(subject.database);
  if (subject.kind === "database") return [`database-${database}.html`, "database.html"];
  if (subject.kind !== "query")
    return [`${subject.kind}-${database}-${cssClass(subject.table)}.html`, `${subject.kind}.html`];
  return [
    ...(subject.canned ? [`query-${database}-${cssClass(subject.canned.name)}.html`] : []),
    `query-${database}.html`,
    "query.html",
  ];
}

/** The partials that may draw a page's rows, in look-up order. */
export function rowTemplates(subject: Subject | PageName): string[] {
  if (subject.kind !== "table" && subject.kind !== "row") return [];
  const suffix = `${cssClass(subject.database)}-${cssClass(subject.table)}.html`;
  return [`_table-${suffix}`, `_table-${subject.kind}-${suffix}`, "_table.html"];
}

export const templatesFor = (page: PageName): string[] => [...pageTemplates(page), ...rowTemplates(page)];

/** The templates that Datasette's own would bring into the page. */
export function partials(subject: Subject): string[] {
  const isDescribed = "about" in subject;
  return [
    "base.html",
    "_footer.html",
    ...(isDescribed ? ["_description_source_license.html"] : []),
    ...rowTemplates(subject),
  ];
}

/** The style sheets and scripts of Datasette and of its Python plugins, which a page here does without. */
export const isDatasettesFile = (path: string): boolean => /^\/-\/static(-plugins)?\//.test(path);

export const isCustomPage = (name: string): boolean => /^pages\/.*\.html$/.test(name);
export const customPagePattern = (name: string): string => name.slice("pages".length, -".html".length);

/** The template under `pages/` whose name fits a path, with the values of its `{name}` parts. */
export function findCustomPage(
  names: Iterable<string>,
  path: string,
): [string, Record<string, string>] | undefined {
  // A page with no parameters comes before one that would match through them.
  const pages = [...names].filter(isCustomPage).sort((a, b) => a.split("{").length - b.split("{").length);
  for (const name of pages) {
    const params = matchPath(customPagePattern(name), path.replace(/(?<=.)\/$/, ""));
    if (params) return [name, params];
  }
  return undefined;
}
