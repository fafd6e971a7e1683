import { tildeDecode } from "../../core/addresses/tilde";
import { afterPaint } from "../widgets/element";
import { currentHref } from "../navigation";
import type { View } from "../pages/view";
import { datasetteManager } from "../plugins/datasette-manager";

/** The `detail` of `loupe_page`. */
export interface PageDetail {
  /** The Datasette path, with its arguments. */
  path: string;
  kind: View["kind"];
  database?: string;
  table?: string;
  query?: string;
}

let hasStarted = false;

/** Rows are drawn over several frames, and a query's only once it has run. */
async function rowsDrawn(isCurrent: () => boolean): Promise<void> {
  for (let before = -1; isCurrent();) {
    await afterPaint();
    const rows = document.querySelectorAll("main tr").length;
    if (rows === before && !document.querySelector("loupe-query-page form .busy")) return;
    before = rows;
  }
}

/** Tells the site's scripts of a page, once it is drawn and they have loaded. */
export async function announcePage(
  view: View,
  path: string,
  scripts: Promise<void> | false,
  signal?: AbortSignal,
): Promise<void> {
  const isCurrent = (): boolean => currentHref() === path && !signal?.aborted;
  await afterPaint();
  const [, fragment] = path.split("#");
  if (fragment) document.getElementById(tildeDecode(fragment))?.scrollIntoView();
  await Promise.all([rowsDrawn(isCurrent), scripts]);
  if (!isCurrent()) return;
  if (!hasStarted) {
    hasStarted = true;
    // The scripts came too late for the browser's own, which many of them wait for.
    document.dispatchEvent(new Event("DOMContentLoaded", { bubbles: true }));
    document.dispatchEvent(new CustomEvent("datasette_init", { detail: datasetteManager }));
    dispatchEvent(new Event("load"));
  }
  await document.querySelector("loupe-templated-page")?.runScripts();
  if (!isCurrent()) return;
  const detail: PageDetail = {
    path,
    kind: view.kind,
    database: "database" in view ? view.database : undefined,
    table: "table" in view ? view.table : undefined,
    query: view.kind === "query" ? view.canned?.name : undefined,
  };
  document.dispatchEvent(new CustomEvent("loupe_page", { detail, bubbles: true }));
}
