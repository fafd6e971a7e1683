import { Href } from "../../core/addresses/href";
import type { Dispatcher } from "../../dispatch/dispatcher";
import { isCustomPage, pageTemplates, templateName } from "../../templates/names";
import type { SiteTemplates } from "../../templates/site-templates";
import type { Project } from "../inputs/project";
import { localTemplates } from "../../publishing/local-templates";
import { candidates, templatesUsed, tryPages, type TriedPage } from "../../publishing/tried-pages";
import { machine } from "../machine";
import { markupDifferences } from "./markup";

/** What follows from looking for a row by a made-up key, and finding none. */
const FOR_WANT_OF_A_ROW = /has no -?\d|is empty|None/;
const SUPPLY_IT = "Correct the name, or supply it from a JavaScript plugin's extraTemplateVars.";

function failureOf({ failure, path, isGuess }: TriedPage): string[] {
  if (failure === undefined || (isGuess && FOR_WANT_OF_A_ROW.test(failure))) return [];
  const advice = failure.endsWith(" is not defined") ? SUPPLY_IT : "Correct the template.";
  return [`${failure.replace(/\.$/, "")} (drawing ${path}). ${advice}`];
}

function undefinedNames({ drawn }: TriedPage, names: string[]): string[] {
  return [...((drawn && "markup" in drawn && drawn.undefinedAt) || [])]
    .filter(([, { template }]) => names.includes(template))
    .map(
      ([name, { template, line }]) =>
        `${template}, line ${line}: ${name} is not defined, so it shows as nothing. ${SUPPLY_IT} If it may be absent, write ${name}|default("").`,
    );
}

async function unusedTemplates(dispatcher: Dispatcher, { names, sources }: SiteTemplates): Promise<string[]> {
  const fitting = (await candidates(dispatcher, names)).flatMap(({ subject }) => [
    ...pageTemplates(subject),
    ...templatesUsed(dispatcher, names, subject),
  ]);
  const isIncluded = (name: string): boolean =>
    [...sources.values()].some((text) => text.includes(name.replace(/\.html$/, "")));
  return names
    .filter((name) => !isCustomPage(name) && !fitting.includes(name) && !isIncluded(name))
    .map(
      (name) =>
        `${name}: no public page has a template of this name, and no template includes it. Correct its name, or remove it.`,
    );
}

export async function templateDifferences(
  dispatcher: Dispatcher,
  { config, files }: Project,
): Promise<string[]> {
  const templates = localTemplates(machine.writer, dispatcher, files);
  if (templates.names.length === 0) return [];
  const mistakes = await templates.inspect(config.template_language!, new Href("/"));
  const pages = await tryPages(dispatcher, templates, machine.log);
  const placeOf = (text: string): string => text.split(": ")[0]!;
  // A line that fails does so for page after page.
  const places = new Set(mistakes.map(placeOf));
  const found = pages.flatMap((page) => [
    ...failureOf(page).filter((text) => places.size < places.add(placeOf(text)).size),
    ...undefinedNames(page, templates.names),
    ...markupDifferences(page, templates, files),
  ]);
  const paths = new Map((config.templates ?? []).map((url) => [templateName(url), files.get(url)]));
  return [...new Set([...mistakes, ...found, ...(await unusedTemplates(dispatcher, templates))])].map(
    (text) => text.replace(/^.*?(?=, line \d|: )/, (name) => paths.get(name) ?? name),
  );
}
