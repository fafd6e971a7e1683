import type { Row, SqlValue } from "../../sqlite/values";
import { RequestError } from "../errors";
import { sqlName } from "../schema/names";
import { findColumn } from "../schema/table-info";
import { fromClause, type Selection } from "../table/selection";
import { REMOTE_BYTES } from "../requests/job";

const BINS = 16;
const COMMON_VALUES = 8;
const LONGEST_SHOWN = 200;

/** What one column holds, over the selected rows. */
export interface Profile {
  rows: number;
  nulls: number;
  empty: number;
  distinct: number;
  least: SqlValue;
  most: SqlValue;
  /** Equal steps over a range of numbers, where the column is mostly numbers. */
  histogram?: { from: number; to: number; counts: number[] };
  /** Otherwise, its most common values. */
  common?: { value: SqlValue; count: number }[];
}

export async function profileColumn(selection: Selection, name: string): Promise<Profile> {
  const { database, params, request, table } = selection;
  if (!findColumn(table, name)) throw new RequestError(`${table.name} has no column called ${name}.`);
  const column = sqlName(name);
  const ask = (sql: string, more = {}): Promise<Row[]> =>
    database.connection.all({
      sql,
      params: { ...params, ...more },
      budget: request.budget(undefined, REMOTE_BYTES.facet),
    });
  const short = (value: string): string =>
    `iif(typeof(${value}) in ('text', 'blob'), substr(${value}, 1, ${LONGEST_SHOWN}), ${value})`;
  const isFinite = `typeof(${column}) in ('integer', 'real') and abs(cast(${column} as real)) < 9e999`;

  const [totals] =
    await ask(`select count(*), count(${column}), total(${column} = ''), count(distinct ${column}),
    ${short(`min(${column})`)}, ${short(`max(${column})`)}, total(${isFinite}),
    min(${column} + 0) filter (where ${isFinite}), max(${column} + 0) filter (where ${isFinite}) ${fromClause(selection)}`);
  const [rows = 0, filled = 0, empty = 0, distinct = 0, , , numbers = 0, from = 0, to = 0] =
    totals!.map(Number);
  const profile = {
    rows,
    nulls: rows - filled,
    empty,
    distinct,
    least: totals![4] ?? null,
    most: totals![5] ?? null,
  };

  if (numbers * 2 > filled && distinct > COMMON_VALUES && to > from) {
    const bin = `max(0, min(${BINS - 1}, cast((${column} - :from) / :step as integer)))`;
    const step = to / BINS - from / BINS;
    const bins = await ask(`select ${bin}, count(*) ${fromClause(selection, isFinite)} group by 1`, {
      from,
      step,
    });
    const counts = Array.from({ length: BINS }, (_, i) =>
      Number(bins.find(([at]) => Number(at) === i)?.[1] ?? 0),
    );
    return { ...profile, histogram: { from, to, counts } };
  }
  const common =
    await ask(`select ${short(column)}, count(*) ${fromClause(selection, `${column} is not null`)}
    group by ${column} order by 2 desc, 1 limit ${COMMON_VALUES}`);
  return { ...profile, common: common.map(([value = null, count]) => ({ value, count: Number(count) })) };
}
