import { groupDigits } from "../../common/counts";
import { isolated } from "../../common/direction";
import type { SqlValue } from "../../sqlite/values";
import { numberStyle } from "../facets/columns/number-role";
import { headingOf } from "../schema/table-info";
import type { Condition } from "../table/condition";
import type { RowReader } from "../table/rows";
import type { Selection } from "../table/selection";
import type { Cell } from "./cells";
import { hasConfiguredSort, resorted } from "./sort-links";

export interface Chip {
  text: string;
  removeHref: string | undefined;
}

/** A condition in words, with its numbers written as its column's are. */
export async function conditionWords(
  selection: Selection,
  { plainWords, column, numbers }: Condition,
  atHand: SqlValue[] = [],
): Promise<string> {
  if (!column || !numbers) return plainWords;
  const style = await numberStyle(
    selection,
    column,
    atHand.length > 0 ? atHand : numbers.numerals.map(Number),
  );
  const write = style.duration ? (await import("../../common/number-style")).styled : undefined;
  const texts = numbers.numerals.map(
    (numeral) => write?.(numeral, style) ?? (style.isBare ? numeral : groupDigits(numeral)),
  );
  const isChanged = texts.some((text, i) => text !== numbers.numerals[i]);
  return isChanged ? `${numbers.lead} ${texts.join(style.duration ? ", " : "; ")}` : plainWords;
}

/** All that the address does to the rows, in words, with the way to undo each. */
export async function chipsOf(
  selection: Selection,
  { sorts, byRelevance, columns }: RowReader,
  rows: Cell[][],
): Promise<Chip[]> {
  const { conditions, table } = selection;
  const { href } = selection.request;
  const first = href.firstPage();
  const valuesOf = (index: number): SqlValue[] => (index < 0 ? [] : rows.map((cells) => cells[index]!.value));
  const chips = await Promise.all(
    conditions.map(async (condition) => ({
      text: await conditionWords(selection, condition, valuesOf(columns.indexOf(condition.column!))),
      without: condition.pair && first.withoutPair(...condition.pair),
    })),
  );
  if (byRelevance) chips.push({ text: "best matches first", without: first.without("_relevance") });
  sorts.forEach((sort, i) => {
    if (i === 0 && hasConfiguredSort(selection)) return;
    const text = `${i === 0 ? "sorted" : "then"} by ${isolated(headingOf(sort.column))}${sort.descending ? ", descending" : ""}`;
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
