import { Href, type Pair } from "../addresses/href";
import { tildeDecode, tildeEncode } from "../addresses/tilde";
import { isFilterKey } from "../table/filters";

export const REPORTS_PATH = "/-/reports";

export function reportPath(name: string): string {
  return `${REPORTS_PATH}/${tildeEncode(name)}`;
}

/** The name of the report that a path is of, if it is of one. */
export function reportNameIn(path: string): string | undefined {
  const [, name] = /^\/-\/reports\/([^/]+)\/?$/.exec(path) ?? [];
  return name && tildeDecode(name);
}

/** The filters in a report's own address. */
export function filtersIn({ pairs }: Href): Pair[] {
  return pairs.filter(([key]) => isFilterKey(key));
}

/** The field that a filter's key names. */
export const fieldIn = (key: string): string => key.replace(/__[a-z]+$/, "");

/** A page's address, less what is about the page around its view. */
export function viewAlone(href: Href): Href {
  return href.firstPage().keeping(([key]) => !/^_(facet(_\w+)?|nofacet|nosuggest|embed)$/.test(key));
}

// A click on a bar adds its filters, and `_from=VIEW:KEY` for each. That view then keeps its other bars.

const mark = (view: number, key: string): Pair => ["_from", `${view + 1}:${key}`];

/** The filters that were made by a click in this view. @param view Its place in the report, from 0. */
export function madeIn(href: Href, view: number): Pair[] {
  return filtersIn(href).filter(([key]) => href.has(...mark(view, key)));
}

/** The address without a filter, and without the marks that then stand for none. */
export function withoutFilters(href: Href, filters: readonly Pair[]): Href {
  const rest = filters.reduce((all, pair) => all.withoutPair(...pair), href);
  return rest.keeping(
    ([key, value]) => key !== "_from" || rest.get(value.replace(/^\d+:/, "")) !== undefined,
  );
}

export function isChosenIn(href: Href, view: number, filters: readonly Pair[]): boolean {
  const made = new Href("", madeIn(href, view));
  return filters.length > 0 && filters.every((pair) => made.has(...pair));
}

/** Where a click on a bar leads: its filters take the place of the last bar's, and a second click undoes it. */
export function afterClick(href: Href, view: number, filters: readonly Pair[]): Href {
  const rest = withoutFilters(href, madeIn(href, view));
  if (isChosenIn(href, view, filters)) return rest;
  return filters.reduce((all, pair) => all.add(...pair).add(...mark(view, pair[0])), rest);
}
