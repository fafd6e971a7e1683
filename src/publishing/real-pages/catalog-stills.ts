import { plural } from "../../common/counts";
import type { Listing } from "../../core/catalog/catalog";
import type { Config } from "../../core/config/schema";
import type { DatabaseOverview, DatabasePage, InstancePage } from "../../core/pages/catalog-pages";
import { LISTING_SECTIONS } from "../../core/pages/listing-sections";
import { reportPath } from "../../core/reports/address";
import { creditsMarkup, descriptionMarkup, plainDescription } from "./about";
import type { Links } from "./links";
import { markup, type Markup } from "./markup";
import type { Draw } from "./still";

/** What is known of a table or view. */
export type FactsOf = (database: string, table: string) => { rows?: number; columns?: string[] };

const listed = ({ listings }: DatabaseOverview): Listing[] =>
  listings.value?.filter(({ hidden }) => !hidden) ?? [];
const namesOf = (databases: DatabaseOverview[]): string =>
  databases
    .flatMap(listed)
    .map(({ title, name }) => title ?? name)
    .join(", ");

function contents(database: DatabaseOverview, factsOf: FactsOf, links: Links): Markup {
  const item = ({ name, href, title, description }: Listing): Markup => {
    const { rows, columns } = factsOf(database.name, name);
    return markup`<li class="db-table"><a href="${links.to(href)}">${title ?? name}</a>
<span class="listing-count soft">${rows !== undefined && plural(rows, "row")}</span>
<span class="listing-note soft">${description ?? columns?.join(", ")}</span></li>`;
  };
  const sections = LISTING_SECTIONS.map(([kind, heading]) => {
    const items = listed(database).filter((one) => one.kind === kind);
    return (
      items.length > 0 &&
      markup`<section><h2>${heading} <span class="soft">${String(items.length)}</span></h2><ul class="listings plain-list">${items.map(item)}</ul></section>`
    );
  });
  return markup`<still-table-list>${sections}</still-table-list>`;
}

export function databaseStill(page: DatabasePage, factsOf: FactsOf): Draw {
  const title = page.about.title ?? page.name;
  return (links, parts) => ({
    title,
    description: plainDescription(page.about) || `The tables of ${title}: ${namesOf([page])}.`,
    bodyClasses: [],
    content: markup`<div class="page narrow"><header class="stack"><div class="cluster still-buttons"><h1>${title}</h1></div>
${parts?.description ?? descriptionMarkup(page.about, links)}</header>
${contents(page, factsOf, links)}${creditsMarkup(page.about)}</div>`,
  });
}

function reportList({ reports = {} }: Config, links: Links): Markup | false {
  const items = Object.entries(reports).map(
    ([name, { title, description }]) =>
      markup`<li><a href="${links.to(reportPath(name))}">${title ?? name}</a>${description && markup`<p class="soft">${description}</p>`}</li>`,
  );
  return (
    items.length > 0 &&
    markup`<section class="stack report-list"><h2>Reports</h2><ul class="plain-list">${items}</ul></section>`
  );
}

export function homeStill({ about, databases }: InstancePage, config: Config, factsOf: FactsOf): Draw {
  const card = (database: DatabaseOverview, links: Links): Markup => {
    const tables = listed(database).filter(({ kind }) => kind === "table").length;
    const brief = listed(database).map(
      ({ href, title, name }) => markup`<li><a href="${links.to(href)}">${title ?? name}</a></li>`,
    );
    return markup`<section class="database-card stack"><div class="cluster still-buttons">
<h2><a href="${links.to(database.href)}">${database.about.title ?? database.name}</a></h2><span class="soft">${plural(tables, "table")}</span></div>
${descriptionMarkup(database.about, links)}
${databases.length === 1 ? contents(database, factsOf, links) : markup`<ul class="plain-list cluster">${brief}</ul>`}</section>`;
  };
  return (links, parts) => ({
    title: "",
    description: plainDescription(about) || `Browse, search and chart ${namesOf(databases) || "this data"}.`,
    bodyClasses: [],
    content: markup`<div class="page narrow"><header class="stack"><div class="cluster"><h1>${about.title ?? "Databases"}</h1></div>
${parts?.description ?? descriptionMarkup(about, links)}</header>
${reportList(config, links)}${databases.map((database) => card(database, links))}${creditsMarkup(about)}</div>`,
  });
}
