import type { Budget } from "../../sqlite/budget";
import { BudgetError, SourceError } from "../../sqlite/errors";
import type { Params, Row } from "../../sqlite/values";
import { usesIndex } from "../analysis/find-page";
import { planOf } from "../analysis/plans";
import { StoredOrder, type Located } from "../analysis/stored-order";
import { StoredSelection, unlessDeclined } from "../analysis/stored-selection";
import { sqlName } from "../schema/names";
import type { Pager } from "../table/paging";
import type { Selection } from "../table/selection";
import { rowsWithShortBlobs } from "./long-blobs";
import { matchesOnPage, someMatches } from "./matches";
import { fetchRows, keyParts, openTree, sideBySide } from "./side-by-side";

/** What SQL may fetch in looking for a page's rows, before published columns are fetched instead. */
const TRIAL_BYTES = 384 * 1024;

export interface RemotePageQuery {
  pager: Pager;
  /** The select list. */
  selected: string[];
  /** The page's statement, selecting these. */
  pageOf(selected: string[]): string;
  params: Params;
  limit: number;
}

/** A page of a remote table. Its rows' keys are found first, so that the rows can be fetched side by side. */
export async function remoteRows(selection: Selection, query: RemotePageQuery): Promise<Row[]> {
  const { request, table } = selection;
  const keys = await findKeys(selection, query);
  const shortened =
    request.job.listing && table.rowid && (await rowsWithShortBlobs(selection, query.selected, keys));
  if (shortened) return shortened;
  const rows = await fetchRows(selection, query.selected, keys, request.budget());
  if (rows.includes(undefined))
    throw new SourceError(
      `The rows of ${table.name} are not those that its columns or indexes name. The file is damaged.`,
    );
  return rows as Row[];
}

/** In the page's order. */
async function findKeys(selection: Selection, query: RemotePageQuery): Promise<Row[]> {
  const { database, request, table, conditions } = selection;
  const { pager, params, limit } = query;
  const matches = await matchesOnPage(selection, pager, limit);
  if (matches) return matches;

  const sql = query.pageOf(keyParts(table));
  const bySql = (budget: Budget): Promise<Row[]> => database.connection.all({ sql, params, budget });
  const plan = await planOf(database, sql, params);
  const isIndexed = usesIndex(plan);
  const sorts = plan.includes("TEMP B-TREE FOR ORDER BY");
  const isPlain = conditions.length === 0 && !sorts;
  const stored = pager.keyset && !isPlain && (await StoredSelection.of(selection, () => request.budget()));
  if (stored) {
    const order = new StoredOrder(stored, pager.keyset!);
    const mayBeQuick =
      stored.mayBeSlower(order.columns) && (isIndexed || (!sorts && !stored.table.spec.byRowid));
    const keys =
      (mayBeQuick ? await withinBytes(() => bySql(request.budget(undefined, TRIAL_BYTES))) : undefined) ??
      (await withinBytes(() => unlessDeclined(async () => keysOf(await order.page(limit)))));
    if (keys) return keys;
  }

  const budget = request.budget();
  if (isPlain && !isIndexed) await fetchFollowingRows(selection, pager, limit, budget);
  await fetchRows(selection, ["1"], await someMatches(selection), request.budget());
  // It would fetch all that it may, only to stop short. What has been kept may still be enough.
  const readsAll = sorts && !isIndexed && !selection.search.match;
  if (readsAll && (await (await openTree(selection, budget)).estimateBytes()) > budget.bytesLeft)
    budget.bytesLeft = 0;
  return bySql(budget);
}

/** The store names a row by its rowid, or by parameters from `key0_0` on. */
function keysOf({ rowids, params }: Located): Row[] {
  if (rowids) return rowids.map((rowid) => [BigInt(rowid)]);
  const keys: Row[] = [];
  for (const [name, value] of Object.entries(params))
    (keys[parseInt(name.slice("key".length))] ??= []).push(value);
  return keys;
}

async function withinBytes<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof BudgetError && error.spent === "bytes") return undefined;
    throw error;
  }
}

/** Where rows are long, each has a leaf of its own, and a scan would ask for one after another. */
async function fetchFollowingRows(
  { table, database }: Selection,
  { keyset }: Pager,
  count: number,
  budget: Budget,
): Promise<void> {
  if (!table.rowid || !keyset) return;
  const [name, rowid] = [sqlName(table.name), table.rowid.name];
  const [last = null] = keyset.resumeAt ?? [];
  const sql = `select 1 from ${name} where ${rowid} >= ifnull(:last + 1, (select min(${rowid}) from ${name})) + :i limit 1`;
  const queries = Array.from({ length: count }, (_, i) => ({ sql, params: { last, i: BigInt(i) } }));
  await sideBySide(database, queries, budget);
}
