import { StoredOrder, type Located } from "../analysis/stored-order";
import { StoredSelection, unlessDeclined } from "../analysis/stored-selection";
import { REMOTE_BYTES } from "../requests/job";
import { columnSql } from "../schema/table-info";
import { pageSize, type KeysetOrder, type Pager } from "./paging";
import { RowReader } from "./rows";
import { fromClause, type Selection } from "./selection";

/** Where a page is among a selection's rows. */
export interface Position {
  /** How many rows come before its first. */
  before: number;
  /** Absent on the first page. */
  previousHref?: string;
}

interface Preceding {
  count: number;
  /** The last row of the page before the previous one, if there is such a page. */
  row?: Located;
}

export async function positionOf(selection: Selection): Promise<Position> {
  const { request } = selection;
  const { href } = request;
  if (!href.get("_next")) return { before: 0 };
  const reader = new RowReader(selection);
  const { keyset, offset } = reader.pager;
  const size = pageSize(selection);
  const at = (before: number, token: string | undefined): Position => ({
    before,
    previousHref:
      before > 0 ? (token === undefined ? href.firstPage() : href.set("_next", token)).toString() : undefined,
  });
  if (!keyset) return at(offset, offset > size ? String(offset - size) : undefined);
  const stored = await StoredSelection.of(selection, () => request.budget());
  const { count, row } =
    (stored && (await unlessDeclined(() => new StoredOrder(stored, keyset).preceding(size)))) ??
    (await precedingBySql(selection, reader.pager, keyset, size));
  return at(count, row && (await reader.tokenAfter(row)));
}

async function precedingBySql(
  selection: Selection,
  pager: Pager,
  { terms }: KeysetOrder,
  back: number,
): Promise<Preceding> {
  const { database, request } = selection;
  const params = { ...selection.params, ...pager.params };
  const from = fromClause(selection, `(${pager.after.join(" and ")}) is not true`);
  const ask = (sql: string): ReturnType<typeof database.connection.all> =>
    database.connection.all({ sql, params, budget: request.budget(undefined, REMOTE_BYTES.facet) });
  const backwards = terms.map(({ sql, descending }) => (descending ? sql : `${sql} desc`)).join(", ");
  const [[count] = []] = await ask(`select count(*) ${from}`);
  const [values] = await ask(
    `select ${terms.map(({ column }) => columnSql(column)).join(", ")} ${from} order by ${backwards} limit 1 offset ${back}`,
  );
  const row = values && {
    where: terms.map(({ sql }, i) => `${sql} is :term${i}`).join(" and "),
    params: Object.fromEntries(values.map((value, i) => [`term${i}`, value])),
  };
  return { count: Number(count), row };
}
