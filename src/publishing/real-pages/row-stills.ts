import { plural } from "../../common/counts";
import { Href, tablePath } from "../../core/addresses/href";
import type { About } from "../../core/config/lookup";
import { briefly } from "../../core/pages/cell-text";
import type { Grid } from "../../core/pages/cells";
import type { QueryPage } from "../../core/pages/query-page";
import type { RowPage } from "../../core/pages/row-page";
import type { TablePage } from "../../core/pages/table-page";
import { creditsMarkup, descriptionMarkup, isWebAddress, plainDescription } from "./about";
import { cellMarkup, gridMarkup } from "./grid";
import type { Links } from "./links";
import { jsonScript, markup, type Markup } from "./markup";
import type { Draw } from "./still";

export interface Rows {
  grid: Grid;
  truncated?: boolean;
}

const NEEDS_SCRIPT = markup`<noscript><p class="soft">Searching, filtering and the rest of the rows need JavaScript.</p></noscript>`;

const columnNames = ({ columns }: Grid): string =>
  columns.map(({ name, heading }) => heading ?? name).join(", ");

/** See https://schema.org/Dataset. @param whole Makes one of the page's addresses absolute, if the site's is known. */
function dataset(
  page: TablePage,
  description: string,
  csv: string | undefined,
  whole: (address: string) => string,
): Markup {
  const credit = (kind: string): About["credits"][number] | undefined =>
    page.about.credits.find((one) => one.kind === kind);
  const [source, license] = [credit("source"), credit("license")];
  const urlOf = (one: typeof source): string | undefined => (isWebAddress(one?.url) ? one.url : undefined);
  const data = {
    "@context": "https://schema.org",
    "@type": "Dataset",
    name: page.about.title ?? page.table,
    description,
    url: whole("./"),
    license: urlOf(license) ?? license?.text,
    creator: source && { "@type": "Organization", name: source.text, url: urlOf(source) },
    isBasedOn: urlOf(source),
    variableMeasured: page.grid.columns.map(({ name, description: meaning }) => ({
      "@type": "PropertyValue",
      name,
      description: meaning,
    })),
    distribution: csv && [{ "@type": "DataDownload", encodingFormat: "text/csv", contentUrl: whole(csv) }],
  };
  return jsonScript(JSON.stringify(data));
}

/** @param rows How many the table has, if that is known. */
export function tableStill(page: TablePage, rows: number | undefined, siteUrl: string | undefined): Draw {
  const { about, grid, table, database, nextHref } = page;
  const title = about.title ?? table;
  const count = rows === undefined ? "" : plural(rows, "row");
  const description =
    plainDescription(about) || `${count || "The rows"} of ${title}, with ${columnNames(grid)}.`;
  return (links, parts) => {
    const isWholeTable = Href.parse(page.href).pairs.length === 0 && !page.query;
    const csv = isWholeTable ? links.fileFor(`${tablePath(database, table)}.csv`) : undefined;
    const whole = (address: string): string =>
      siteUrl ? new URL(address, new URL(links.folder, siteUrl)).href : address;
    const columns = grid.columns.map(
      ({ name, heading, description: meaning }) =>
        markup`<li>${heading ?? name}${meaning && markup`<p class="soft">${meaning}</p>`}</li>`,
    );
    return {
      title,
      description,
      bodyClasses: [],
      head: isWholeTable ? dataset(page, description, csv, whole) : undefined,
      content: markup`<still-table-page class="page"><header class="stack"><div class="cluster table-title">
<h1>${title}</h1><span class="row-count soft">${count}</span>
<div class="cluster push table-tools still-buttons">${csv && markup`<a class="button" href="${csv}" download>Download CSV</a>`}</div></div>
${parts?.description ?? descriptionMarkup(about, links)}</header>
<div class="table-body"><aside class="table-facets still-columns" aria-label="Columns"><ul class="plain-list">${columns}</ul></aside>
<div class="table-rows"><div class="still-filters">${NEEDS_SCRIPT}</div>
${parts?.rows ?? gridMarkup(grid, `Rows of ${table}`, links)}
<footer class="cluster">${nextHref && markup`<a class="button" href="${links.to(nextHref)}">Next</a>`}<div class="push">${creditsMarkup(about)}</div></footer>
</div></div></still-table-page>`,
    };
  };
}

/** @param result Absent where the query was not run. */
export function queryStill({ about, canned, database, sql }: QueryPage, result: Rows | undefined): Draw {
  const { grid, truncated: isCut } = result ?? {};
  const title = about.title ?? canned?.name ?? `Query ${database}`;
  const text = markup`<pre class="code-block">${sql}</pre>`;
  return (links, parts) => ({
    title,
    description:
      plainDescription(about) ||
      `${title}: a query of ${database}${grid ? `, giving ${columnNames(grid)}` : ""}.`,
    bodyClasses: [],
    content: markup`<still-query-page class="page"><header class="stack"><div class="cluster still-buttons"><h1>${title}</h1></div>
${parts?.description ?? descriptionMarkup(about, links)}</header>
<div class="stack still-query"><details${!canned?.hideSql && " open"}><summary>SQL</summary>${text}</details></div>
<div class="cluster still-buttons">${grid ? markup`<b>${plural(grid.rows.length, "row")}${isCut && ", and more"}</b>` : NEEDS_SCRIPT}</div>
${grid && gridMarkup(grid, "Result", links)}${creditsMarkup(about)}</still-query-page>`,
  });
}

export function rowStill({ about, label, table, key, columns, cells }: RowPage): Draw {
  const title = label ?? `${table}: ${key}`;
  const lines = (links: Links): Markup[] =>
    columns.flatMap(({ name, isRowNumber, isQuantity }, i) =>
      isRowNumber
        ? []
        : markup`<tr><th scope="row" dir="auto">${name}</th><td dir="auto">${cellMarkup(cells[i]!, links, true, isQuantity)}</td></tr>`,
    );
  const told = columns.flatMap(({ name }, i) => {
    const value = cells[i]!.label ?? cells[i]!.value;
    return value === null || value instanceof Uint8Array ? [] : `${name}: ${briefly(value)}`;
  });
  return (links, parts) => ({
    title,
    description: told.join(", "),
    bodyClasses: [],
    content: markup`<div class="page narrow"><header class="stack"><div class="cluster still-buttons"><h1>${title}</h1></div>${parts?.description}</header>
${parts?.rows ?? markup`<table class="record"><tbody>${lines(links)}</tbody></table>`}${creditsMarkup(about)}</div>`,
  });
}

/** For a view whose rows were not worked out. */
export function unreadStill(name: string, about: About): Draw {
  const title = about.title ?? name;
  return (links) => ({
    title,
    description: plainDescription(about) || `The rows of ${title}.`,
    bodyClasses: [],
    content: markup`<div class="page"><h1>${title}</h1>${descriptionMarkup(about, links)}${NEEDS_SCRIPT}${creditsMarkup(about)}</div>`,
  });
}
