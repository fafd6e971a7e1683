import { html, nothing, type TemplateResult } from "lit";
import type { Listing } from "../../core/catalog";
import type { DatabasePage, DatabaseSummary, InstancePage } from "../../core/pages/catalog-pages";
import { formatBytes } from "../../sources/notices";
import { credits, description } from "../components/about";
import { icon } from "../components/icons";
import { errorBox } from "../components/notice";
import "../components/table-list";
import { link } from "../navigation";
import { downloadInPlace } from "../save";
import { plural } from "../text";
import "./catalog-pages.css";

const TABLES_ON_A_CARD = 12;

function contents({ name, listings, attached }: DatabaseSummary): TemplateResult {
  if (listings.problem) return errorBox(listings.problem.message);
  if (!attached)
    return html`<loupe-table-list .database=${name} .listings=${listings.value}></loupe-table-list>`;
  return html`${joinHint(attached)}
  ${listings.value.length > 0 ? html`<loupe-table-list .database=${name} .listings=${listings.value}></loupe-table-list>` : nothing}`;
}

function joinHint(attached: string[]): TemplateResult {
  if (attached.length === 0) return html`<p class="soft">An empty database, for trying SQL.</p>`;
  return html`<p class="soft">
    SQL here can join ${attached.join(", ")}. Name a table as <code>database.table</code>.
  </p>`;
}

function actions({ sqlHref, downloadHref, href, size, attached }: DatabaseSummary): TemplateResult {
  return html`<div class="cluster push">
    ${sqlHref ? html`<a class="button" href=${link(sqlHref)}>Write SQL</a>` : nothing}
    ${attached ? nothing : html`<a class="button" href=${link(`${href}/-/schema`)}>Schema</a>`}
    ${downloadHref ? html`<a class="button" href=${link(downloadHref)} @click=${downloadInPlace}>${icon("download")}Download ${formatBytes(size)}</a>` : nothing}
  </div>`;
}

export function databasePage(page: DatabasePage): TemplateResult {
  return html`<div class="page narrow">
    <header class="stack">
      <div class="cluster">
        <h1>${page.about.title ?? page.name}</h1>
        ${actions(page)}
      </div>
      ${description(page.about)}
    </header>
    ${contents(page)} ${credits(page.about)}
  </div>`;
}

function card(database: DatabaseSummary, isAlone: boolean): TemplateResult {
  const { name, href, about, listings, attached } = database;
  const visible = listings.value?.filter(({ hidden }) => !hidden) ?? [];
  const rest = visible.length - TABLES_ON_A_CARD;
  const item = (listing: Listing): TemplateResult =>
    html`<li><a href=${link(listing.href)}>${listing.title ?? listing.name}</a></li>`;
  const brief = html`<ul class="plain-list cluster">
    ${visible.slice(0, TABLES_ON_A_CARD).map(item)}
    ${rest > 0 ? html`<li><a href=${link(href)}>and ${rest} more</a></li>` : nothing}
  </ul>`;
  const tables = visible.filter(({ kind }) => kind === "table").length;
  return html`<section class="database-card stack">
    <div class="cluster">
      <h2><a href=${link(href)}>${about.title ?? name}</a></h2>
      <span class="soft">${attached ? nothing : plural(tables, "table")}</span>${actions(database)}
    </div>
    ${description(about)} ${isAlone || attached || listings.problem ? contents(database) : brief}
  </section>`;
}

export function instancePage({ about, databases }: InstancePage): TemplateResult {
  return html`<div class="page narrow">
    <header class="stack">
      <h1>${about.title ?? "Databases"}</h1>
      ${description(about)}
    </header>
    ${databases.map((database) => card(database, databases.length === 1))} ${credits(about)}
  </div>`;
}
