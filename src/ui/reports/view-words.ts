import { Href } from "../../core/addresses/href";
import type { QueryPage } from "../../core/pages/query-page";
import type { RowPage } from "../../core/pages/row-page";
import type { TablePage } from "../../core/pages/table-page";
import { isFilterKey } from "../../core/table/filters";

/** The pages that can be a view in a report. */
export type ViewPage = TablePage | QueryPage | RowPage;

/** What a view is called until someone gives it a title. */
export function plainTitle(page: ViewPage): string {
  if (page.kind === "query") return page.about.title ?? page.canned?.name ?? "Query result";
  if (page.kind === "row") return page.label ?? `${page.table}: ${page.key}`;
  const name = page.about.title ?? (page.query ? (page.query.canned ?? "Query result") : page.table);
  if (!page.grouping) return name;
  const headings = page.grouping.panelGrid.columns.map(({ name: column, heading }) => heading ?? column);
  const keys = page.everyRow.primaryKeys.length;
  const figures = headings.slice(keys).join(" and ");
  return keys > 0 ? `${figures} by ${headings.slice(0, keys).join(" and ")}` : `${name}: ${figures}`;
}

const narrowing = (address: string): number =>
  Href.parse(address).pairs.filter(([key]) => isFilterKey(key) || /^_(search|where|through|having)/.test(key))
    .length;

/** Which rows it is of, as against how they are sorted and shown. */
export function ownFilters(page: ViewPage): string[] {
  if (page.kind === "row") return [];
  if (page.kind === "query") return Object.entries(page.params).map(([name, value]) => `${name}: “${value}”`);
  return page.chips
    .filter(({ removeHref }) => removeHref === undefined || narrowing(removeHref) < narrowing(page.href))
    .map(({ text }) => text);
}
