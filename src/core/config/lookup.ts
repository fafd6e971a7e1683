import type { Config, Described } from "./schema";

/** Looks up a name that came from a file or a link, which may be "constructor" or "__proto__". */
export function own<T>(record: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

export interface Credit {
  kind: "source" | "license" | "about";
  text: string;
  url?: string;
}

export const CREDIT_NAMES: Record<Credit["kind"], string> = {
  source: "Source",
  license: "Licence",
  about: "About",
};

/** What a page says about itself. */
export interface About {
  title?: string;
  description?: string;
  descriptionHtml?: string;
  credits: Credit[];
}

/** @param levels The page's own level, then each one above it, from which credits are inherited. */
export function aboutOf(...levels: (Described | undefined)[]): About {
  const credits = (["source", "license", "about"] as const).flatMap((kind) => {
    const level = levels.find((level) => level?.[kind] ?? level?.[`${kind}_url`]);
    const url = level?.[`${kind}_url`];
    return level ? [{ kind, text: level[kind] ?? url ?? "", url }] : [];
  });
  const { title, description, description_html: descriptionHtml } = levels[0] ?? {};
  return { title, description, descriptionHtml, credits };
}

/** Whether an address or its config asks for any link. */
export function hasLinksIn({ config, links = [] }: { config: Config; links?: string[] }): boolean {
  const tables = Object.values(config.databases ?? {}).flatMap(({ tables = {} }) => Object.values(tables));
  return links.length > 0 || tables.some((table) => table.links);
}
