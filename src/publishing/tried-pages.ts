import { decodeHTMLAttribute } from "entities/decode";
import { messageOf } from "../common/errors";
import { Href, queryHref } from "../core/addresses/href";
import type { Dispatcher } from "../dispatch/dispatcher";
import { customPagePattern, isCustomPage, pageTemplates, partials, type Subject } from "../templates/names";
import type { Drawn } from "../templates/renderer";
import type { Choice, SiteTemplates } from "../templates/site-templates";
import type { Log } from "./workshop";

/** Stands for each `{name}` in the path of a custom page that no link leads to. */
const SAMPLE_PARAMETER = "1";
/** How many linked pages are drawn with one template. */
const MOST_LINKED_PAGES = 200;
const TAG = /<([a-z][\w-]*)((?:"[^"]*"|'[^']*'|[^>"'])*)>/gi;
const ADDRESS = /\s(href|src|srcset|poster)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/gi;

/** A page that a template drew, or failed to. */
export interface TriedPage {
  template: string;
  path: string;
  drawn?: Drawn;
  failure?: string;
  /** Whether its path was made up, so that it may name nothing. */
  isGuess?: boolean;
}

/** What some markup links to or loads. An address in a style has the tag `css`. */
export function addressesIn(given: string): { tag: string; address: string; isStyleSheet?: boolean }[] {
  const markup = given.replace(/<!--.*?-->/gs, "");
  const inTags = [...markup.matchAll(TAG)].flatMap(([, tag, attributes = ""]) =>
    [...attributes.matchAll(ADDRESS)].flatMap(([, name, ...values]) => {
      const value = decodeHTMLAttribute(values.find(Boolean) ?? "").trim();
      const isStyleSheet = /\srel=["']?stylesheet/i.test(attributes);
      return (name === "srcset" ? value.split(/[\s,]+/) : [value]).map((address) => ({
        tag: tag!.toLowerCase(),
        address,
        isStyleSheet,
      }));
    }),
  );
  const inStyles = [...markup.matchAll(/:[^;{}<>]{0,80}?\burl\(\s*["']?([^"')\s]+)/g)].map(([, address]) => ({
    tag: "css",
    address: address!,
  }));
  return [...inTags, ...inStyles];
}

/** A page that may be drawn. Only its names are known until it is loaded. */
export interface Candidate {
  subject: Subject;
  path: string;
}

/** @param names The templates, some of which may be for errors. */
export async function candidates(dispatcher: Dispatcher, names: string[] = []): Promise<Candidate[]> {
  const named = (path: string, subject: object): Candidate => ({
    path,
    subject: { about: {}, ...subject } as Subject,
  });
  const { value: home } = await dispatcher.ask("page", "/");
  const pages = (home?.kind === "instance" ? home.databases : []).flatMap(
    ({ name: database, href, listings }) => [
      named(href, { kind: "database", database }),
      named(queryHref(database, "select 1"), { kind: "query", database }),
      ...(listings.value ?? [])
        .toSorted((a, b) => Number(a.hidden) - Number(b.hidden))
        .flatMap(({ kind, name, href: path }) =>
          kind === "query"
            ? [named(path, { kind, database, canned: { name } })]
            : (kind === "view" ? ["table"] : ["table", "row"]).map((page) =>
                named(path, { kind: page, database, table: name }),
              ),
        ),
    ],
  );
  const statuses = [...names.flatMap((name) => /^\d{3}(?=\.html$)/.exec(name) ?? []).map(Number), 400];
  const errors = statuses.map((status): Candidate => ({
    path: "/",
    subject: { kind: "error", problem: { status, message: "An error" } },
  }));
  return [named("/", { kind: "instance" }), ...pages, ...errors];
}

async function load(dispatcher: Dispatcher, { subject, path }: Candidate): Promise<Candidate | undefined> {
  if (subject.kind === "error") return { subject, path };
  const { value: page } = await dispatcher.ask("page", path);
  if (subject.kind !== "row") return page && { subject: page, path };
  const first = page?.kind === "table" ? page.grid.rows[0]?.href : undefined;
  const row = first === undefined ? undefined : (await dispatcher.ask("page", first)).value;
  return row && { subject: row, path: first! };
}

/** The site's templates that would draw a page, or a part of it. */
export function templatesUsed({ config }: Dispatcher, names: string[], subject: Subject): string[] {
  const own = pageTemplates(subject).filter((name) => names.includes(name));
  const brought = config.template_language === "jinja" ? partials(subject) : [];
  return [...own.slice(0, 1), ...brought.filter((name) => names.includes(name))];
}

/** Draws each template for the first page that would use it, and then the custom pages that those link to. */
export async function tryPages(
  dispatcher: Dispatcher,
  templates: SiteTemplates,
  log: Log,
): Promise<TriedPage[]> {
  const { names } = templates;
  const pages: TriedPage[] = [];
  const draw = async (choice: Choice, { subject, path }: Candidate, isGuess = false): Promise<void> => {
    log.progress("Trying the templates");
    const outcome = await templates.render(choice, subject, Href.parse(path)).then(
      (drawn) => ({ drawn }),
      (error) => ({ failure: messageOf(error) }),
    );
    const template = names.includes(choice.template)
      ? choice.template
      : templatesUsed(dispatcher, names, subject).at(-1)!;
    pages.push({ template, path, isGuess, ...outcome });
  };
  const tried = new Set<string>();
  for (const candidate of await candidates(dispatcher, names)) {
    const used = templatesUsed(dispatcher, names, candidate.subject);
    const key = `${candidate.subject.kind} ${used.join()}`;
    const page = used.length > 0 && !tried.has(key) && (await load(dispatcher, candidate));
    const choice = page && (await templates.around(page.subject));
    if (!choice) continue;
    tried.add(key);
    await draw(choice, page);
  }

  const counts = new Map<string, number>();
  const drawCustom = async (path: string, isGuess = false): Promise<void> => {
    if (tried.has(path)) return;
    tried.add(path);
    const choice = await templates.customPage(Href.parse(path));
    const count = counts.get(choice?.template ?? "") ?? 0;
    if (!choice || count === MOST_LINKED_PAGES) return;
    // A database or a table comes before a custom page of the same path.
    if (!isGuess && (await dispatcher.ask("page", path)).problem?.status !== 404) return;
    counts.set(choice.template, count + 1);
    await draw(choice, { subject: { kind: "other" }, path }, isGuess);
  };
  const custom = names.filter(isCustomPage);
  for (const name of custom.filter((one) => !one.includes("{"))) await drawCustom(customPagePattern(name));
  // The list grows as it is read.
  for (const { drawn } of pages) {
    for (const { tag, address } of drawn && "markup" in drawn ? addressesIn(drawn.withoutOwnScripts) : [])
      if (tag === "a" && /^\/(?!\/)[^?#]*$/.test(address) && !/\.\w+$/.test(address))
        await drawCustom(address);
  }
  for (const name of custom.filter((one) => one.includes("{") && !counts.has(one)))
    await drawCustom(customPagePattern(name).replace(/\{\w+\}/g, SAMPLE_PARAMETER), true);
  return pages;
}
