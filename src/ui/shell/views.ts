import { html } from "lit";
import { attempt, type Outcome } from "../../core/errors";
import { Href } from "../../core/href";
import type { Page } from "../../core/pages/load-page";
import { parseRoute } from "../../core/routes";
import type { CallOptions } from "../../worker/lane";
import { databasePage, instancePage } from "../pages/catalog-pages";
import { filePage, loadFilePage, type FilePage } from "../pages/file-page";
import { startPage } from "../pages/start-page";
import "../pages/table-page";
import { errorPage, introspectionPage, schemaPage, storagePage, type ErrorPage } from "../pages/text-pages";
import { session } from "../session";
import { cssClass } from "../text";

export const STORAGE_PATH = "/-/storage";

/** All that the main area can show. */
export type View = Page | FilePage | ErrorPage | { kind: "start" } | { kind: "storage" };

const LATE_ELEMENTS: Partial<Record<View["kind"], () => Promise<unknown>>> = {
  query: () => import("../pages/query-page"),
  row: () => import("../pages/row-page"),
};

export async function loadView(address: string, options: CallOptions<number>): Promise<Outcome<View>> {
  const href = Href.parse(address);
  const backend = await session.whenOpen();
  if (href.path === STORAGE_PATH) return { value: { kind: "storage" } };
  if (!session.hasDatabases && !href.path.startsWith("/-/")) return { value: { kind: "start" } };
  if (parseRoute(href)?.format) return loadFilePage(href, options);
  const outcome = await backend.call("rows", "page", [address], { signal: options.signal });
  return attempt(async () => outcome.value && LATE_ELEMENTS[outcome.value.kind]?.()).then((loaded) =>
    loaded.problem ? loaded : outcome,
  );
}

export function renderView(view: View): unknown {
  switch (view.kind) {
    case "start":
      return startPage();
    case "storage":
      return storagePage();
    case "instance":
      return instancePage(view);
    case "database":
      return databasePage(view);
    case "table":
      return html`<loupe-table-page class="page" .page=${view}></loupe-table-page>`;
    case "row":
      return html`<loupe-row-page class="page narrow" .page=${view}></loupe-row-page>`;
    case "query":
      return html`<loupe-query-page class="page" .page=${view}></loupe-query-page>`;
    case "introspection":
      return introspectionPage(view);
    case "schema":
      return schemaPage(view);
    case "file":
      return filePage(view);
    case "error":
      return errorPage(view);
  }
}

/** Datasette's classes for the body. */
export function bodyClasses(view: View): string[] {
  if (view.kind === "instance") return ["index"];
  if (!("database" in view)) return [view.kind === "error" ? "error-page" : view.kind];
  const database = `db-${cssClass(view.database)}`;
  if (view.kind === "database") return ["db", database];
  if (view.kind === "query")
    return ["query", database, ...(view.canned ? [`query-${cssClass(view.canned.name)}`] : [])];
  return [view.kind, database, `table-${cssClass(view.table)}`];
}

export function titleOf(view: View): string {
  const site = session.opened.config.title ?? "Loupe";
  const parts = [
    view.kind === "row" && (view.label ?? view.key),
    view.kind === "query" && (view.about.title ?? view.canned?.name ?? "SQL"),
    view.kind === "file" && view.name,
    "table" in view && view.table,
    "database" in view && view.database,
  ];
  return [...parts, site].filter(Boolean).join(" · ");
}
