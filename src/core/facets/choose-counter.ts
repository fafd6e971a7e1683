import type { Budget } from "../../sqlite/budget";
import { fromClause, type Selection } from "../table/selection";
import { cachedCounter } from "./cached-counter";
import { sqlCounter, type Counter } from "./counter";
import type { Facet } from "./requested";

/** The cheaper of plain SQL and the column cache, which this fills if it is worth it. */
export async function chooseCounter(selection: Selection, facets: Facet[], budget: Budget): Promise<Counter> {
  const cache = selection.request.instance.columnCache;
  const table = await cache.tableFor(selection.database, selection.table, budget);
  if (!table) return sqlCounter(selection);
  const faceted = facets.map((facet) => facet.expression);
  const filtered = selection.conditions.flatMap((condition) => condition.expression ?? []);
  const expressions = [...new Set([...faceted, ...filtered])];
  const isKnown = (expression: string): boolean =>
    table.isComplete(expression) || table.tooVaried.has(expression);

  if (!expressions.every(isKnown)) {
    // A count alone is one scan, which is less than reading its columns would take.
    if (facets.length === 0 || (await indexSuffices(selection, facets, budget))) return sqlCounter(selection);
    if (!(await cache.fill(selection.table, selection.request.job, table, expressions, budget)))
      return sqlCounter(selection);
  }
  const coded = expressions.filter((expression) => table.isComplete(expression));
  return coded.length > 0 ? cachedCounter(selection, table, coded, budget) : sqlCounter(selection);
}

/** Whether indexes give the few rows that match, or else every facet's values in order. */
async function indexSuffices(selection: Selection, facets: Facet[], budget: Budget): Promise<boolean> {
  const { database, params, conditions, table, request } = selection;
  const plan = async (sql: string): Promise<string[]> => {
    const steps = await database.connection.all({ sql: `explain query plan ${sql}`, params, budget });
    return steps.map((step) => step[3] as string);
  };
  const from = (...terms: string[]): string => fromClause(selection, ...terms);
  if (conditions.length === 0) {
    for (const { type, expression } of facets) {
      const steps = await plan(type.tallySql(expression, from, table.rowid?.name));
      if (steps.some((step) => step.includes("FOR GROUP BY"))) return false;
    }
    return true;
  }
  if (!/^(SEARCH|MULTI-INDEX)/.test((await plan(`select 1 ${from()}`))[0] ?? "")) return false;
  const sql = `select 1 ${from()} limit 1 offset ${request.instance.columnCache.options.smallRowCount}`;
  return (await database.connection.all({ sql, params, budget })).length === 0;
}
