import { headingOf } from "../schema/table-info";
import type { RowReader } from "../table/rows";
import type { Selection } from "../table/selection";
import { hasConfiguredSort, resorted } from "./sort-links";

export interface Chip {
  text: string;
  removeHref: string | undefined;
}

/** All that the address does to the rows, in words, with the way to undo each. */
export function chipsOf(selection: Selection, { sorts, byRelevance, columns }: RowReader): Chip[] {
  const { conditions, table } = selection;
  const { href } = selection.request;
  const first = href.firstPage();
  const chips = conditions.map(({ plainWords, pair }) => ({
    text: plainWords,
    without: pair && first.withoutPair(...pair),
  }));
  if (byRelevance) chips.push({ text: "best matches first", without: first.without("_relevance") });
  sorts.forEach((sort, i) => {
    if (i === 0 && hasConfiguredSort(selection)) return;
    const text = `${i === 0 ? "sorted" : "then"} by ${headingOf(sort.column)}${sort.descending ? ", descending" : ""}`;
    chips.push({
      text,
      without: resorted(
        selection,
        sorts.filter((other) => other !== sort),
      ),
    });
  });
  const hidden = table.shown.filter((column) => !columns.includes(column));
  if (hidden.length > 0) {
    const text = hidden.length === 1 ? `${headingOf(hidden[0]!)} hidden` : `${hidden.length} columns hidden`;
    chips.push({ text, without: href.without("_col", "_nocol") });
  }
  const added = table.shown.flatMap((column) => {
    const { formula, removeHref } = column.field ?? {};
    const text = formula === undefined ? `with ${headingOf(column)}` : `${column.name} = ${formula}`;
    return removeHref === undefined ? [] : { text, removeHref };
  });
  return [...added, ...chips.map(({ text, without }) => ({ text, removeHref: without?.toString() }))];
}
