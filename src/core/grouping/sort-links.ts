import { Href, type Pair } from "../addresses/href";
import type { GridColumn } from "../pages/cells";
import type { Chip } from "../pages/chips";
import { SORT_ARGUMENTS } from "./asked";
import type { Layout, SummarySort } from "./layout";

function sortedBy(href: Href, { columns }: Layout, sorts: SummarySort[]): string {
  const pairs = sorts.map(({ index, descending }, i): Pair => {
    return [(i === 0 ? "_sort" : "_then") + (descending ? "_desc" : ""), columns[index]!.name];
  });
  return new Href(href.path, [...href.without("_next", ...SORT_ARGUMENTS).pairs, ...pairs]).toString();
}

export function sortChips(href: Href, layout: Layout): Chip[] {
  const { sorts, columns } = layout;
  return sorts.map((sort, i) => ({
    text: `${i === 0 ? "sorted" : "then"} by ${columns[sort.index]!.shownAs ?? columns[sort.index]!.heading}${sort.descending ? ", descending" : ""}`,
    removeHref: sortedBy(
      href,
      layout,
      sorts.filter((other) => other !== sort),
    ),
  }));
}

export function sortableHeadings(href: Href, layout: Layout): GridColumn[] {
  const { sorts, columns } = layout;
  return columns.map(({ heading, shownAs, figure }, index) => {
    const place = sorts.findIndex((sort) => sort.index === index);
    const now = sorts[place];
    // A figure sorts from the greatest first. So does the first key, since it already shows in rising order.
    const startsDown = figure !== undefined || (index === 0 && sorts.length === 0);
    const turned = { index, descending: now ? !now.descending : startsDown };
    const further = now ? sorts.map((sort) => (sort === now ? turned : sort)) : [...sorts, turned];
    return {
      name: heading,
      heading: shownAs,
      sorted: now && (now.descending ? "descending" : "ascending"),
      sortRank: now && sorts.length > 1 ? place + 1 : undefined,
      sortHref: sortedBy(href, layout, place === 0 ? further : [turned]),
      thenHref: sortedBy(href, layout, further),
    };
  });
}
