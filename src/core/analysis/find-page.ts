import { Budget } from "../../sqlite/budget";
import { BudgetError } from "../../sqlite/errors";
import type { Params } from "../../sqlite/values";
import type { KeysetOrder } from "../table/paging";
import type { Selection } from "../table/selection";
import { planOf } from "./plans";
import { StoredOrder, type Located } from "./stored-order";
import { StoredSelection, unlessDeclined } from "./stored-selection";

/** A scan that has not filled the page by now is after rare rows, and the store will need the columns anyway. */
const SCAN_PATIENCE_MS = 20;
/** An index that is this slow is passing over most of what it finds. */
const INDEX_PATIENCE_MS = 400;

export interface PageQuery<Page> {
  sql: string;
  /** The same, selecting only the rowid. */
  rowidsSql?: string;
  params: Params;
  limit: number;
  bySql(budget: Budget): Promise<Page>;
  at(rows: Located): Promise<Page>;
}

export function usesIndex(plan: string): boolean {
  return /^(SEARCH (?!.*\(rowid>\?\)$)|MULTI-INDEX|SCAN .* INDEX )/.test(plan.split("\n")[0]!);
}

/** Reads a page by SQL where that is quick, and otherwise has the store find its rows. */
export async function findPage<Page>(
  selection: Selection,
  order: KeysetOrder,
  query: PageQuery<Page>,
): Promise<Page> {
  const { request, database } = selection;
  const stored = await StoredSelection.of(selection, () => request.budget());
  if (!stored) return query.bySql(request.budget());
  const storedOrder = new StoredOrder(stored, order);
  if (stored.mayBeSlower(storedOrder.columns)) {
    const plan = await planOf(database, query.sql, query.params);
    const sorts = plan.includes("TEMP B-TREE FOR ORDER BY");
    const isIndexed = usesIndex(plan);
    try {
      // Were this statement to hang, it is the usual limit that would end the worker.
      request.budget();
      if (isIndexed || !sorts)
        return await query.bySql(new Budget(isIndexed ? INDEX_PATIENCE_MS : SCAN_PATIENCE_MS));
    } catch (error) {
      if (!(error instanceof BudgetError)) throw error;
    }
  }
  const located = await unlessDeclined(() => storedOrder.page(query.limit));
  if (located) return query.at(located);
  const [budget, { delegate }] = [request.budget(), request.job];
  if (!delegate || !query.rowidsSql) return query.bySql(budget);
  const rowids = await delegate({
    database: database.name,
    sql: query.rowidsSql,
    params: query.params,
    limitMs: budget.timeLeftMs,
  });
  return query.at({
    where: `${stored.table.spec.order[0]} in (${rowids.join(", ")})`,
    params: {},
    rowids: rowids.map(([rowid]) => Number(rowid)),
  });
}
