import { foldName } from "../../common/fold-name";
import { plainTerm } from "../../core/analysis/terms";
import type { Plan } from "../../core/grouping/plan";
import { analystFor } from "../../core/grouping/summarise";
import type { Selection } from "../../core/table/selection";
import { readSorts } from "../../core/table/sort";
import { tokenize } from "../../sqlite/sql-text";
import { valueKey, type Row } from "../../sqlite/values";

/** So many rows are looked through for the order of their groups. */
export const MOST_ORDERED_ROWS = 20_000;

/** Whether the address sorts the rows, or their own SQL ends in an ORDER BY. */
export function isOrdered(selection: Selection): boolean {
  const { isView, sql } = selection.table;
  let depth = 0;
  const isOutermostOrder = (token: string): boolean => {
    depth += Number(token === "(") - Number(token === ")");
    return depth === 0 && foldName(token) === "order";
  };
  return readSorts(selection).length > 0 || (isView && tokenize(sql).some(isOutermostOrder));
}

/** A summary's rows, in the order in which the selection's own rows first have their first key. */
export async function inRowOrder(selection: Selection, plan: Plan, groups: Row[]): Promise<Row[]> {
  const { term } = plan.keys[0]!;
  const sorts = readSorts(selection);
  const analyst = analystFor(selection, plan);
  const { rows } = await (sorts.length === 0
    ? analyst.sample({ terms: [term], limit: MOST_ORDERED_ROWS })
    : analyst.groups({
        by: [...sorts.map(({ column }) => plainTerm(column)), term],
        measures: [],
        order: sorts.map(({ descending }, index) => ({ index, descending })),
        limit: MOST_ORDERED_ROWS,
      }));
  const ranks = new Map(rows.map((row, i) => [valueKey(row.at(-1)!), i] as const).reverse());
  const rankOf = ([key = null]: Row): number => ranks.get(valueKey(key)) ?? rows.length;
  return groups.toSorted((a, b) => rankOf(a) - rankOf(b));
}
