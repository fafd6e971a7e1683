import type { RowReader } from "../table/rows";
import type { Selection } from "../table/selection";

export interface Chip {
  text: string;
  removeHref: string | undefined;
}

/** All that the address does to the rows, in words, with the way to undo each. */
export function chipsOf(
  { request: { href }, conditions, table }: Selection,
  { sort, byRelevance, columns }: RowReader,
): Chip[] {
  const first = href.firstPage();
  const chips = conditions.map(({ plainWords, pair }) => ({
    text: plainWords,
    without: pair && first.withoutPair(...pair),
  }));
  if (byRelevance) chips.push({ text: "best matches first", without: first.without("_relevance") });
  if (sort && (href.get("_sort") || href.get("_sort_desc"))) {
    const text = `sorted by ${sort.column.name}${sort.descending ? ", descending" : ""}`;
    chips.push({ text, without: first.without("_sort", "_sort_desc") });
  }
  const hidden = table.shown.filter((column) => !columns.includes(column));
  if (hidden.length > 0) {
    const text = hidden.length === 1 ? `${hidden[0]!.name} hidden` : `${hidden.length} columns hidden`;
    chips.push({ text, without: href.without("_col", "_nocol") });
  }
  return chips.map(({ text, without }) => ({ text, removeHref: without?.toString() }));
}
