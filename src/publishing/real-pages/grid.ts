import { groupDigits } from "../../common/counts";
import { NO_VALUE } from "../../common/no-value";
import { readableText } from "../../common/stray-bytes";
import { cssClass } from "../../core/formats/css-class";
import { shortReal } from "../../core/formats/short-number";
import { valueText } from "../../core/formats/value-text";
import { briefly, keyColumnOf, typeClass } from "../../core/pages/cell-text";
import type { Cell, Grid, GridColumn } from "../../core/pages/cells";
import {
  alignmentOf,
  isNumbered,
  readsLeftwards,
  seemsWiderThan,
  suitsCards,
} from "../../core/pages/grid-shape";
import { formatBytes } from "../../sources/notices";
import type { Links } from "./links";
import { markup, type Markup } from "./markup";

const SHORT_TEXT = 60;
/** In a list. A row's own page has the whole. */
const LONGEST_TEXT = 500;
/** A page that is written beforehand must guess. */
const PHONE_WIDTH = 390;

export function cellMarkup(cell: Cell, links: Links, isWhole = false, isQuantity = false): Markup {
  const { value, label, href, time, fullLength = 0 } = cell;
  if (value === null) return label === "" ? markup`` : markup`<span class="null">${NO_VALUE}</span>`;
  if (value instanceof Uint8Array) return markup`Binary: ${formatBytes(fullLength)}`;
  if (time) return markup`<em class="key">${time}</em> ${valueText(value)}`;
  if (href) {
    const name = briefly(label === undefined || label === null || label === "" ? value : label);
    const key = name !== briefly(value) && markup` <em class="key">${briefly(value)}</em>`;
    return markup`<a href="${links.to(href)}">${name}</a>${key}`;
  }
  if (label !== undefined) return markup`${valueText(label)}`;
  if (typeof value !== "string") {
    const numeral = typeof value === "number" ? shortReal(value) : valueText(value);
    return markup`${isQuantity ? groupDigits(numeral) : numeral}`;
  }
  const text = readableText(value);
  if (/^https?:\/\/\S+$/.test(text) && !fullLength)
    return markup`<a class="clipped" rel="noopener noreferrer nofollow" href="${text}">${briefly(text)}</a>`;
  if (isWhole) return markup`<span class="text">${text}</span>`;
  if (text.length <= SHORT_TEXT) return markup`${text}`;
  return markup`<span class="clipped">${text.slice(0, LONGEST_TEXT)}${text.length > LONGEST_TEXT && "…"}</span>`;
}

/** Rows, laid out as the app's grid lays them out. */
export function gridMarkup(grid: Grid, label: string, links: Links): Markup {
  const { columns, rows } = grid;
  const classes = columns.map(({ name }) => `col-${cssClass(name)}`);
  const linkedAt = keyColumnOf(grid);
  const hasLinkColumn = linkedAt === undefined && rows.some(({ href }) => href);
  const header = ({ name, heading = name, actions }: GridColumn, i: number): Markup => {
    if (i === 0 && isNumbered(grid))
      return markup`<th class="col-Link row-number" scope="col"><span class="visually-hidden">Row</span></th>`;
    return markup`<th class="${classes[i]} ${alignmentOf(grid, i)}" scope="col"><span class="heading"><span dir="auto">${heading}</span>${actions && markup`<i class="still-menu"></i>`}</span></th>`;
  };
  const isCards = seemsWiderThan(grid, PHONE_WIDTH) && suitsCards(grid);
  const attributesOf = (cell: Cell, i: number): Markup => {
    const isLink = i === 0 && isNumbered(grid);
    const isGap = cell.value === null && alignmentOf(grid, i) === "numeric";
    const heading = isLink ? "Row" : (columns[i]!.heading ?? columns[i]!.name);
    return markup`class="${classes[i]} ${isLink ? "col-Link row-number" : typeClass(cell)}${isGap && " numeric"}"${readsLeftwards(cell) && markup` dir="auto"`}${isCards && markup` data-heading="${heading}"`}`;
  };
  const lines = rows.map(({ cells, href }) => {
    const toRow = (text: string): Markup =>
      markup`${href && markup`<a href="${links.to(href)}">${text}</a>`}`;
    const tds = cells.map(
      (cell, i) =>
        markup`<td ${attributesOf(cell, i)}>${i === linkedAt && href ? toRow(briefly(cell.value)) : cellMarkup(cell, links, false, columns[i]!.isQuantity)}</td>`,
    );
    return markup`<tr>${hasLinkColumn && markup`<td class="col-Link type-pk">${toRow("View")}</td>`}${tds}</tr>\n`;
  });
  const linkHeader =
    hasLinkColumn && markup`<th class="col-Link" scope="col"><span class="heading">Link</span></th>`;
  return markup`<still-data-grid><div class="table-wrapper${isCards && " cards"}" role="region" aria-label="${label}" tabindex="0"><table class="rows-and-columns">
<thead><tr>${linkHeader}${columns.map(header)}</tr></thead>
<tbody>${lines}</tbody></table></div></still-data-grid>`;
}
