import type { Budget } from "../../../sqlite/budget";
import type { Query } from "../../../sqlite/connection";
import { fetchRows } from "../../remote/side-by-side";
import { whereClause } from "../../table/condition";
import { sortTerm, type KeysetOrder } from "../../table/paging";
import { columnSql } from "../../schema/table-info";
import type { Selection } from "../../table/selection";
import type { Sort } from "../../table/sort";
import { findPage } from "../find-page";
import { StoredOrder, type Located } from "../stored-order";
import { StoredSelection, unlessDeclined } from "../stored-selection";
import { BASE_ROWID } from "./projection";
import { storedViewFor } from "./stored-views";

export interface ViewPageQuery<Page> {
  selected: string[];
  sorts: Sort[];
  offset: number;
  limit: number;
  read: (query: Required<Omit<Query, "mayRestart">>) => Promise<Page>;
}

/**
 * A page of a view that is some rows of a stored table, or undefined for any other view. Rows that tie go by the
 * table's rowid, so that pages agree whichever of SQL and the store finds each.
 */
export async function findViewPage<Page>(
  selection: Selection,
  { selected, sorts: asked, offset, limit, read }: ViewPageQuery<Page>,
): Promise<Page | undefined> {
  const { request, database, table, conditions, params } = selection;
  const { projection } = (await storedViewFor(request.instance, database, table)) ?? {};
  if (!projection) return undefined;
  const { base, from } = projection;
  const sorts = asked.length > 0 ? asked : projection.order;
  const order = [...sorts.map(sortTerm), BASE_ROWID].join(", ");
  const pageOf = (list: string[]): string =>
    `select ${list.join(", ")} from ${from}${whereClause(conditions.map(({ sql }) => sql))} order by ${order} limit ${limit} offset ${offset}`;
  const bySql = (budget: Budget): Promise<Page> => read({ sql: pageOf(selected), params, budget });
  // Most keys lead somewhere, so a join's first rows are not worth a column's download.
  const filters = [
    ...conditions,
    ...projection.where,
    ...(database.file.remote ? [] : projection.joinFilters),
  ];
  if (filters.length + sorts.length === 0) return bySql(request.budget());

  const keyset: KeysetOrder = {
    terms: sorts.map((sort) => ({ ...sort, sql: columnSql(sort.column) })),
    offset,
  };
  const at = async ({ rowids }: Located): Promise<Page> => {
    const keys = rowids!.map((rowid) => [BigInt(rowid)]);
    if (database.file.remote)
      await fetchRows({ ...selection, table: base }, ["1", ...projection.lookUps], keys, request.budget());
    const sql = `select ${selected.join(", ")} from ${from} where ${BASE_ROWID} in (${keys.join(", ")}) order by ${order}`;
    return read({ sql, params: {}, budget: request.budget() });
  };
  if (!database.file.remote)
    return findPage(selection, keyset, {
      sql: pageOf(selected),
      rowidsSql: pageOf([BASE_ROWID]),
      params,
      limit,
      bySql,
      at,
    });
  const stored = await StoredSelection.of(selection, () => request.budget());
  const located = stored && (await unlessDeclined(() => new StoredOrder(stored, keyset).page(limit)));
  return located ? at(located) : bySql(request.budget());
}
