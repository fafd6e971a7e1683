import { html, nothing, type TemplateResult } from "lit";
import { Href } from "../../core/addresses/href";
import { parseRoute } from "../../core/addresses/routes";
import { summaryIn } from "../../core/addresses/result-routes";
import type { TablePage } from "../../core/pages/table-page";
import { description } from "../widgets/about";
import { dialogButton } from "../widgets/dialog";
import { icon } from "../widgets/icons";
import { link } from "../navigation";
import { actionMenu, topSlot } from "../plugins/slots";

/** About what a phone shows on one line. */
const ONE_LINE = 48;

export function tableTitle({ about, query, table }: TablePage): string {
  return about.title ?? (query ? (query.canned ?? "Query result") : table);
}

/** The toolbar's ways to what lies behind the rows. Plugins' actions are for real tables and views. */
export function sourceButtons(page: TablePage): TemplateResult {
  const { sqlHref, query, database, table, isView, definition } = page;
  return html`${sqlHref ? html`<a class="button" href=${link(sqlHref)}>View and edit SQL</a>` : nothing}
  ${
    query
      ? nothing
      : html`${dialogButton("Schema", `Schema of ${table}`, html`<pre class="code-block">${definition}</pre>`)}
        ${actionMenu(page, isView ? "viewActions" : "tableActions", { database, table })}`
  }`;
}

function toggleWhole({ currentTarget }: Event): void {
  const button = currentTarget as HTMLElement;
  button.setAttribute("aria-expanded", String(button.getAttribute("aria-expanded") !== "true"));
}

/** What stands under the title: which query the rows are from, the description, and what plugins add. */
export function tableNotes(page: TablePage): TemplateResult {
  const { about, query, database, table, definition } = page;
  const isLong = (about.descriptionHtml ?? about.description ?? "").length > ONE_LINE;
  const text = isLong
    ? html`<div class="long-description">
        <button class="plain" aria-label="Whole description" aria-expanded="false" @click=${toggleWhole}>
          ${icon("down")}
        </button>
        ${description(about)}
      </div>`
    : description(about);
  if (!query) return html`${text}${topSlot(page, "topTable", { database, table })}`;
  const summary = summaryIn(parseRoute(Href.parse(page.href)));
  if (summary)
    return html`<p class="query-origin soft">
      <a href=${link(summary)}>Back to the summary</a><span>${about.description}</span>
    </p>`;
  const given = Href.parse(query.href).pairs.filter(([name]) => name !== "sql" || query.canned !== undefined);
  return html`<p class="query-origin soft">
      <a href=${link(query.href)}>Back to the query</a>
      ${given.map(([name, value]) => html`<span>${name}: “${value}”</span>`)}
      ${query.canned === undefined ? html`<code>${definition}</code>` : nothing}
    </p>
    ${text}`;
}
