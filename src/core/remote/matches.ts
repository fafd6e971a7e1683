import type { Row } from "../../sqlite/values";
import { sqlName } from "../schema/names";
import type { Pager } from "../table/paging";
import { RANK, rankJoin } from "../table/relevance";
import type { Selection } from "../table/selection";
import { fetchRows, hasRowidKey } from "./side-by-side";

// A search's rowids, from its index alone. Asked through the table, SQLite would fetch each match in turn.

/** So many rows come to 4 MB at the usual page size. */
const MOST_FETCHED_MATCHES = 1000;

/** Undefined unless an index is searched whose rowids are the table's. */
async function matchesSql(selection: Selection): Promise<string | undefined> {
  const { search, table } = selection;
  const { index, match } = search;
  if (!index || !match || !table.rowid) return undefined;
  const isAlias = index.keySql === table.key[0]!.sql && (await hasRowidKey(selection));
  const isRowid = isAlias || index.keySql === table.rowid.name;
  return isRowid ? `select rowid from ${sqlName(index.name)} where ${match}` : undefined;
}

/** The page's rowids, if nothing but a search picks and orders them. */
export async function matchesOnPage(
  selection: Selection,
  pager: Pager,
  limit: number,
): Promise<Row[] | undefined> {
  const { conditions, search, database, request, params } = selection;
  const matches = await matchesSql(selection);
  if (!matches || conditions.length > 1 || conditions[0]!.sql !== `${search.index!.keySql} in (${matches})`)
    return undefined;
  const byRelevance = pager.order[0] === RANK;
  if (pager.order.length !== 1 + Number(byRelevance) || !(await hasRowidKey(selection))) return undefined;
  const [after = null] = pager.keyset?.resumeAt ?? [];
  if (after !== null && typeof after !== "bigint") return undefined;
  const ranked = (): string => /^ join \((.*)\) on /s.exec(rankJoin(selection)!)![1]!;
  const sql = byRelevance
    ? `select _loupe_id from (${ranked()}) order by ${RANK}, 1 limit ${limit} offset ${pager.offset}`
    : `${matches} ${after === null ? "" : `and rowid > ${after}`} order by rowid limit ${limit}`;
  const rowids = await database.connection.all({ sql, params, budget: request.budget() });
  // An index that has fallen behind its table names rows that are gone, and then the table must be asked.
  const rows = await fetchRows(selection, ["1"], rowids, request.budget());
  return rows.includes(undefined) ? undefined : rowids;
}

/** The first rows that a search's other conditions will be tried on. */
export async function someMatches(selection: Selection): Promise<Row[]> {
  const { database, request, params } = selection;
  const matches = await matchesSql(selection);
  if (!matches) return [];
  const sql = `${matches} order by rowid limit ${MOST_FETCHED_MATCHES}`;
  return database.connection.all({ sql, params, budget: request.budget() });
}
