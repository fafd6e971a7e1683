import { messageOf } from "../../common/errors";
import { Href, queryHref } from "../../core/addresses/href";
import type { Dispatcher } from "../../dispatch/dispatcher";
import {
  customPagePattern,
  isCustomPage,
  pageTemplates,
  partials,
  templateName,
  type Subject,
} from "../../templates/names";
import type { Choice, SiteTemplates } from "../../templates/site-templates";
import type { Project } from "../inputs/project";
import { localTemplates } from "../local-templates";
import { progress } from "../terminal";

/** Stands for each `{name}` in a custom page's path. */
const SAMPLE_PARAMETER = "1";
/** What follows from looking for a row by that, and finding none. */
const FOR_WANT_OF_A_ROW = /has no -?\d|is empty|None/;

/** A page that may be drawn. Only its names are known until it is loaded. */
interface Candidate {
  subject: Subject;
  path: string;
}

async function candidates(dispatcher: Dispatcher, names: string[]): Promise<Candidate[]> {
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

async function tryOut(
  templates: SiteTemplates,
  choice: Choice,
  { subject, path }: Candidate,
): Promise<string[]> {
  progress("Trying the templates");
  try {
    const drawn = await templates.render(choice, subject, Href.parse(path));
    return [...(("markup" in drawn && drawn.undefinedAt) || [])]
      .filter(([, { template }]) => templates.names.includes(template))
      .map(
        ([name, { template, line }]) =>
          `${template}, line ${line}: ${name} is not defined, so it shows as nothing.`,
      );
  } catch (error) {
    const isExpected = Object.keys(choice.params).length > 0 && FOR_WANT_OF_A_ROW.test(messageOf(error));
    return isExpected ? [] : [`${messageOf(error).replace(/\.$/, "")} (drawing ${path})`];
  }
}

/** Draws each template once, for the first page that would use it. */
async function drawEach(dispatcher: Dispatcher, templates: SiteTemplates): Promise<string[]> {
  const { names } = templates;
  const found: string[] = [];
  const tried = new Set<string>();
  const fitting = new Set<string>();
  for (const candidate of await candidates(dispatcher, names)) {
    const brought = dispatcher.config.template_language === "jinja" ? partials(candidate.subject) : [];
    const own = pageTemplates(candidate.subject).filter((name) => names.includes(name));
    const used = [...own.slice(0, 1), ...brought.filter((name) => names.includes(name))];
    for (const name of [...own, ...used]) fitting.add(name);
    const key = `${candidate.subject.kind} ${used.join()}`;
    const page = used.length > 0 && !tried.has(key) && (await load(dispatcher, candidate));
    const choice = page && (await templates.around(page.subject));
    if (!choice) continue;
    tried.add(key);
    found.push(...(await tryOut(templates, choice, page)));
  }
  for (const name of names.filter(isCustomPage)) {
    const path = customPagePattern(name).replace(/\{\w+\}/g, SAMPLE_PARAMETER);
    const params = Object.fromEntries(
      [...name.matchAll(/\{(\w+)\}/g)].map(([, key]) => [key!, SAMPLE_PARAMETER]),
    );
    const choice = { template: name, params, language: dispatcher.config.template_language! };
    found.push(...(await tryOut(templates, choice, { subject: { kind: "other" }, path })));
  }
  const texts = [...templates.sources.values()];
  const isUnused = (name: string): boolean =>
    !isCustomPage(name) &&
    !fitting.has(name) &&
    !texts.some((text) => text.includes(name.replace(/\.html$/, "")));
  return [
    ...found,
    ...names
      .filter(isUnused)
      .map((name) => `${name}: no public page has a template of this name, and no template includes it.`),
  ];
}

export async function templateDifferences(
  dispatcher: Dispatcher,
  { config, files }: Project,
): Promise<string[]> {
  const templates = localTemplates(dispatcher, files);
  if (templates.names.length === 0) return [];
  const mistakes = await templates.inspect(config.template_language!, new Href("/"));
  const placeOf = (text: string): string => text.split(": ")[0]!;
  const failures = (await drawEach(dispatcher, templates)).filter(
    (text, i, all) =>
      ![...mistakes, ...all.slice(0, i)].some(
        (earlier) => earlier === text || (text.endsWith(")") && placeOf(earlier) === placeOf(text)),
      ),
  );
  const paths = new Map((config.templates ?? []).map((url) => [templateName(url), files.get(url)]));
  return [...mistakes, ...failures].map((text) =>
    text.replace(/^.*?(?=, line \d|: )/, (name) => paths.get(name) ?? name),
  );
}
