import type { Page } from "./load-page";

/**
 * The address of the one table that a list of databases, or a database's list of tables, would lead to.
 * A list with a description was written to be read first, so it has none.
 */
export function soleTable(page: Page | undefined): string | undefined {
  if (page?.kind !== "instance" && page?.kind !== "database") return undefined;
  const databases = page.kind === "instance" ? page.databases : [page];
  const isDescribed = [page, ...databases].some(({ about }) => about.description ?? about.descriptionHtml);
  const listed = databases[0]?.listings.value?.filter(({ hidden }) => !hidden) ?? [];
  const isAlone = databases.length === 1 && listed.length === 1 && listed[0]!.kind === "table";
  return isAlone && !isDescribed ? listed[0]!.href : undefined;
}
