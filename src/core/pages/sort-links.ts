import { Href, type Pair } from "../addresses/href";
import type { Sort } from "../table/sort";
import type { TableRequest } from "../table/table-request";

const FIRST = ["_sort", "_sort_desc"];
const FURTHER = ["_then", "_then_desc"];

const pairOf = (keys: string[], { column, descending }: Sort): Pair => [
  keys[Number(descending)]!,
  column.name,
];

/** The first page, with the first sort as it is and these after it. */
function thenSorted(href: Href, further: Sort[]): Href {
  const { path, pairs } = href.without("_next", ...FURTHER);
  return new Href(path, [...pairs, ...further.map((sort) => pairOf(FURTHER, sort))]);
}

/** The first page, in this order alone. */
export function sorted(href: Href, [first, ...further]: Sort[]): Href {
  const unsorted = href.without("_relevance", ...FIRST, ...FURTHER);
  return thenSorted(first ? unsorted.add(...pairOf(FIRST, first)) : unsorted, further);
}

/** Whether the first sort is the table's configured one, which the address neither names nor can remove. */
export function hasConfiguredSort({ request: { href }, config }: TableRequest): boolean {
  return !FIRST.some((key) => href.get(key)) && Boolean(config.sort || config.sort_desc);
}

/** The first page, after a change to the present sorts that leaves any configured one in its place. */
export function resorted(resolved: TableRequest, sorts: Sort[]): Href {
  const { href } = resolved.request;
  return hasConfiguredSort(resolved) ? thenSorted(href, sorts.slice(1)) : sorted(href, sorts);
}
