import type { Budget } from "../../sqlite/budget";
import { precomputedTallies } from "../databases/precomputed";
import { fromClause, type Selection } from "../table/selection";
import type { Facet } from "./requested";
import type { Tally } from "./tally";

/** Counts a selection's rows. Every implementation gives the same answers. */
export interface Counter {
  count(budget: Budget): Promise<number>;
  /** The most common values, ties in the column's own order. */
  tally(facet: Facet, limit: number, budget: Budget): Promise<Tally[]>;
}

export function sqlCounter(selection: Selection): Counter {
  const { database, params, table } = selection;
  const from = (...terms: string[]): string => fromClause(selection, ...terms);
  return {
    async count(budget) {
      const known = selection.conditions.length === 0 ? database.rowCounts.get(table.name) : undefined;
      if (known !== undefined) return known;
      const [row] = await database.connection.all({ sql: `select count(*) ${from()}`, params, budget });
      const count = Number(row![0]);
      if (selection.conditions.length === 0 && !table.isView) database.rowCounts.set(table.name, count);
      return count;
    },
    async tally(facet, limit, budget) {
      const known =
        selection.conditions.length === 0 &&
        precomputedTallies(database.file.precomputed, table.name, facet.id, limit);
      if (known) return known;
      const sql = `${facet.type.tallySql(facet.expression, from, table.rowid?.name)} limit ${limit}`;
      const rows = await database.connection.all({ sql, params, budget });
      return rows.map(([value = null, count, filterValue = null]) => ({
        value,
        count: Number(count),
        filterValue,
      }));
    },
  };
}
