import type { Page } from "./load-page";

/** Datasette's classes for the body. @param classOf Makes a class of a name. */
export function pageClasses(page: Page, classOf: (name: string) => string): string[] {
  if (page.kind === "instance") return ["index"];
  if (!("database" in page)) return [`${page.kind}-page`];
  const database = `db-${classOf(page.database)}`;
  if (page.kind === "database") return ["db", database];
  if (page.kind === "query")
    return ["query", database, ...(page.canned ? [`query-${classOf(page.canned.name)}`] : [])];
  return [page.kind, database, `table-${classOf(page.table)}`];
}
