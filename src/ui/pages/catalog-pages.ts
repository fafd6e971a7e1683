import { html, nothing, type TemplateResult } from "lit";
import { plural } from "../../common/counts";
import type { Listing } from "../../core/catalog/catalog";
import type { DatabasePage, DatabaseOverview, InstancePage } from "../../core/pages/catalog-pages";
import { formatBytes } from "../../sources/notices";
import { reportsSection } from "../reports/report-list";
import { credits, description } from "../widgets/about";
import { icon, padlock } from "../widgets/icons";
import { errorBox } from "../widgets/notice";
import "../links/database-links";
import "./table-list";
import { link } from "../navigation";
import { actionMenu, topSlot } from "../plugins/slots";
import { downloadInPlace } from "../widgets/save";
import "./catalog-pages.css";

const TABLES_ON_A_CARD = 12;

function contents({ name, listings, attached }: DatabaseOverview): TemplateResult {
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

function actions(
  { sqlHref, downloadHref, href, size, attached }: DatabaseOverview,
  more: unknown = nothing,
): TemplateResult {
  return html`<div class="cluster push">
    ${more} ${sqlHref ? html`<a class="button" href=${link(sqlHref)}>Write SQL</a>` : nothing}
    ${attached ? nothing : html`<a class="button" href=${link(`${href}/-/schema`)}>Schema</a>`}
    ${downloadHref ? html`<a class="button" href=${link(downloadHref)} @click=${downloadInPlace}>${icon("download")}Download ${formatBytes(size)}</a>` : nothing}
  </div>`;
}

export function databasePage(page: DatabasePage): TemplateResult {
  return html`<div class="page narrow">
    <header class="stack">
      <div class="cluster">
        <h1>${page.about.title ?? page.name}${padlock(page.isPrivate)}</h1>
        ${actions(page, actionMenu(page, "databaseActions", { database: page.name }))}
      </div>
      ${description(page.about)} ${topSlot(page, "topDatabase", { database: page.name })}
    </header>
    ${reportsSection(page.href)} ${contents(page)}
    <loupe-database-links .page=${page}></loupe-database-links>
    ${credits(page.about)}
  </div>`;
}

function card(database: DatabaseOverview, isAlone: boolean): TemplateResult {
  const { name, href, about, listings, attached } = database;
  const visible = listings.value?.filter(({ hidden }) => !hidden) ?? [];
  const rest = visible.length - TABLES_ON_A_CARD;
  const item = (listing: Listing): TemplateResult =>
    html`<li>
      <a href=${link(listing.href)}>${listing.title ?? listing.name}${padlock(listing.isPrivate)}</a>
    </li>`;
  const brief = html`<ul class="plain-list cluster">
    ${visible.slice(0, TABLES_ON_A_CARD).map(item)}
    ${rest > 0 ? html`<li><a href=${link(href)}>and ${rest} more</a></li>` : nothing}
  </ul>`;
  const tables = visible.filter(({ kind }) => kind === "table").length;
  return html`<section class="database-card stack">
    <div class="cluster">
      <h2><a href=${link(href)}>${about.title ?? name}</a>${padlock(database.isPrivate)}</h2>
      <span class="soft">${attached ? nothing : plural(tables, "table")}</span>${actions(database)}
    </div>
    ${description(about)} ${isAlone || attached || listings.problem ? contents(database) : brief}
  </section>`;
}

export function instancePage(page: InstancePage): TemplateResult {
  const { about, databases, isPrivate } = page;
  return html`<div class="page narrow">
    <header class="stack">
      <div class="cluster">
        <h1>${about.title ?? "Databases"}${padlock(isPrivate)}</h1>
        <div class="push">${actionMenu(page, "homepageActions", {})}</div>
      </div>
      ${description(about)} ${topSlot(page, "topHomepage", {})}
    </header>
    ${reportsSection()}
    ${databases.length === 0 ? html`<p class="soft">Nothing here is public. <a href=${link("/-/login")}>Sign in</a> to see more.</p>` : nothing}
    ${databases.map((database) => card(database, databases.length === 1))} ${credits(about)}
  </div>`;
}
