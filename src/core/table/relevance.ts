import type { Budget } from "../../sqlite/budget";
import type { SqlValue } from "../../sqlite/values";
import { sqlName } from "../schema/names";
import type { Selection } from "./selection";

export const RANK = "_loupe_rank";

/** A join that gives each matching row its `RANK`, best first. Undefined unless an index is being searched. */
export function rankJoin({ search: { index, match }, table }: Selection): string | undefined {
  if (!index || !match) return undefined;
  const name = sqlName(index.name);
  // FTS4 has no ranking, so more hits come first: offsets() lists four numbers for each.
  const rank = index.isFts5
    ? "rank"
    : `length(replace(offsets(${name}), ' ', '')) - length(offsets(${name}))`;
  // The offset keeps SQLite from merging the subquery into the join, where offsets() cannot run.
  const ranked = `select rowid as _loupe_id, ${rank} as ${RANK} from ${name} where ${match} limit -1 offset 0`;
  return ` join (${ranked}) on _loupe_id = ${sqlName(table.name)}.${index.keySql}`;
}

/** The words that the index matched in some rows. With stemming, they are not the words that were typed. */
export async function matchedWords(
  selection: Selection,
  rowids: SqlValue[],
  budget: Budget,
): Promise<string[]> {
  const { index, match } = selection.search;
  if (!index || !match) return [];
  const name = sqlName(index.name);
  const marks = "char(1), char(2), ' '";
  const snippet = index.isFts5 ? `snippet(${name}, -1, ${marks}, 64)` : `snippet(${name}, ${marks}, -1, 64)`;
  const ids = rowids.filter((id) => typeof id === "bigint").join(", ");
  const rows = await selection.database.connection.all({
    sql: `select ${snippet} from ${name} where ${match} and +rowid in (${ids})`,
    params: selection.params,
    budget,
  });
  const marked = rows.flatMap(([text]) => (typeof text === "string" ? text.split("\x01").slice(1) : []));
  return [...new Set(marked.map((piece) => piece.split("\x02")[0]!))];
}
