import { html, type TemplateResult } from "lit";
import { pageClasses } from "../../core/pages/body-classes";
import { classOf, prepareClasses } from "../widgets/class-names";
import { errorPage } from "../pages/error-page";
import "../pages/table-page";
import type { View } from "../pages/view";
import { session } from "../session/session";

export async function drawView(view: View): Promise<TemplateResult> {
  const names =
    view.kind === "table"
      ? [view.database, view.table, ...view.grid.columns.map(({ name }) => name)]
      : undefined;
  const [drawn] = await Promise.all([draw(view), "database" in view && prepareClasses(names)]);
  return drawn;
}

/** Only the table page, which links most often lead to, and the error page are in the first download. */
async function draw(view: View): Promise<TemplateResult> {
  switch (view.kind) {
    case "table": {
      if (view.grouping) await import("../summarise/summary-bar");
      const { highlight } = view.search;
      const pattern =
        highlight.terms.length > 0
          ? (await import("../widgets/highlight")).highlightPattern(highlight)
          : undefined;
      return html`<loupe-table-page class="page" .page=${view} .pattern=${pattern}></loupe-table-page>`;
    }
    case "error":
      return errorPage(view);
    case "custom":
      return html`<div class="page narrow">
        ${view.title ? html`<h1>${view.title}</h1>` : ""}
        <div class="stack">${view.content}</div>
      </div>`;
    case "report":
    case "embed":
      return view.drawn;
    case "row":
      await import("../pages/row-page");
      return html`<loupe-row-page class="page narrow" .page=${view}></loupe-row-page>`;
    case "query":
      await import("../pages/query-page");
      return html`<loupe-query-page class="page" .page=${view}></loupe-query-page>`;
    case "start":
      return (await import("../pages/start-page")).startPage();
    case "instance":
      return (await import("../pages/catalog-pages")).instancePage(view);
    case "database":
      return (await import("../pages/catalog-pages")).databasePage(view);
    case "file":
      return (await import("../pages/file-page")).filePage(view);
    case "storage":
      return (await import("../pages/text-pages")).storagePage();
    case "publish":
      await import("../publishing/publish-page");
      return html`<loupe-publish-page class="page narrow"></loupe-publish-page>`;
    case "schema":
      return (await import("../pages/text-pages")).schemaPage(view);
    case "introspection":
      if (view.name === "allow-debug")
        return (await import("../access/access-pages")).allowDebugForm(view.json);
      return (await import("../pages/text-pages")).introspectionPage(view);
    case "login":
      return (await import("../access/access-pages")).loginPage(view.href);
    case "logout":
      return (await import("../access/access-pages")).logoutPage();
  }
}

export function bodyClasses(view: View): string[] {
  return "about" in view ? pageClasses(view, classOf) : [`${view.kind}-page`];
}

export function titleOf(view: View): string {
  const parts = [
    view.kind === "row" && (view.label ?? view.key),
    view.kind === "query" && (view.about.title ?? view.canned?.name ?? "SQL"),
    view.kind === "publish" && "Publish",
    view.kind === "file" && view.name,
    "title" in view && view.title,
    "table" in view && view.table,
    "database" in view && view.database,
  ];
  return [...parts, session.running?.dispatcher.config.title ?? "Loupe"].filter(Boolean).join(" · ");
}
