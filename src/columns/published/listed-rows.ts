import { Budget } from "../../sqlite/budget";
import { BudgetError } from "../../sqlite/errors";
import { tokenize, unquote } from "../../sqlite/sql-text";
import type { Params } from "../../sqlite/values";
import type { Rows } from "../column";
import type { StoredTable } from "../stored-table";
import type { Work } from "../work";
import { inSteps } from "./in-steps";

/** A step's statement may be run again while its pages arrive, so it is kept short. */
const STEP_ROWS = 100_000;

/**
 * The queries in `ROWID in (select rowid from … match …) and …`, which is how a search reads. Undefined for any other
 * condition.
 */
export function listsIn(table: StoredTable, where: string): string[] | undefined {
  const lists: string[] = [];
  for (let rest = where; ;) {
    const [start, name = ""] =
      /^(\w+|"(?:[^"]|"")+"|\[[^\]]+\]) in \((?=select rowid from )/.exec(rest) ?? [];
    if (!start || !table.isRowid(unquote(name))) return undefined;
    let [at, depth] = [start.length, 1];
    for (const token of tokenize(rest.slice(at))) {
      at = rest.indexOf(token, at) + token.length;
      depth += Number(token === "(") - Number(token === ")");
      if (depth === 0) break;
    }
    if (!tokenize(rest.slice(0, at)).includes("match")) return undefined;
    lists.push(rest.slice(start.length, at - 1));
    if (at === rest.length) return lists;
    if (!rest.startsWith(" and ", at)) return undefined;
    rest = rest.slice(at + " and ".length);
  }
}

/** The rows that a search finds in a remote table. SQLite would fetch each of them, only to see that it exists. */
export async function* listedRows(
  table: StoredTable,
  where: string,
  params: Params,
  work: Work,
): AsyncGenerator<void, Rows> {
  const lists = listsIn(table, where);
  if (!lists) throw new BudgetError("bytes");
  const { rowids, spec } = table;
  const hits = new Uint8Array(rowids.count);
  for (const [i, list] of lists.entries()) {
    for (let after = rowids.at(0) - 1, isFull = true; isFull;) {
      const sql = `select * from (${list}) where rowid > ${BigInt(after)} order by rowid limit ${STEP_ROWS}`;
      const { timeLeftMs } = work.budget();
      const found = yield* inSteps((signal) => {
        const budget = new Budget(timeLeftMs, Infinity, signal);
        return spec.connection.run({ sql, params, budget, mayRestart: () => true }, (row) => {
          const some: number[] = [];
          while (row.step()) some.push(row.api.column_double(row.pointer, 0));
          return some;
        });
      });
      for (const rowid of found) {
        const position = rowids.before((after = rowid));
        if (hits[position] === i && rowids.at(position) === rowid) hits[position] = i + 1;
      }
      isFull = found.length === STEP_ROWS && Number.isSafeInteger(after);
      yield;
    }
  }
  const rows = table.store.room(rowids.count);
  let length = 0;
  for (let position = 0; position < hits.length; position++)
    if (hits[position] === lists.length) rows[length++] = position;
  return rows.slice(0, length);
}
