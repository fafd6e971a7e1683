import { Href } from "../core/addresses/href";
import type { Dispatcher } from "../dispatch/dispatcher";
import type { Drawn } from "../templates/renderer";
import { SiteTemplates } from "../templates/site-templates";
import { type Writer, textOf } from "./workshop";

/** The site's templates that are files here. @param files Where each is, by its path in the site. */
export function localTemplates(
  writer: Writer,
  dispatcher: Dispatcher,
  files: ReadonlyMap<string, string>,
): SiteTemplates {
  const { templates = [], template_language: language } = dispatcher.config;
  const host = {
    dispatcher,
    read: (url: string) => Promise.resolve(textOf(writer, files.get(url)!)),
  };
  return new SiteTemplates(
    host,
    templates.filter((url) => files.has(url)).map((url) => ({ url, language })),
  );
}

/** What the template under `pages/` that fits a path draws, if one does. */
export async function drawCustomPage(templates: SiteTemplates, path: string): Promise<Drawn | undefined> {
  const href = Href.parse(path);
  const choice = await templates.customPage(href);
  return choice && templates.render(choice, { kind: "other" }, href);
}
