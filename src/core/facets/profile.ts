import type { SqlValue } from "../../sqlite/values";
import { Analyst } from "../analysis/analyst";
import { plainTerm } from "../analysis/terms";
import { RequestError } from "../errors";
import { findColumn } from "../schema/table-info";
import type { Selection } from "../table/selection";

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

const short = (value: SqlValue): SqlValue =>
  typeof value === "string" || value instanceof Uint8Array ? value.slice(0, LONGEST_SHOWN) : value;

export async function profileColumn(selection: Selection, name: string): Promise<Profile> {
  const column = findColumn(selection.table, name);
  if (!column) throw new RequestError(`${selection.table.name} has no column called ${name}.`);
  const analyst = new Analyst(selection);
  const { rows, nulls, empty, distinct, least, most, numbers } = await analyst.profile(column);
  const profile = { rows, nulls, empty, distinct, least: short(least), most: short(most) };
  const [from, to] = [Number(numbers.least), Number(numbers.most)];
  if (numbers.rows * 2 > rows - nulls && distinct > COMMON_VALUES && to > from) {
    const edges = Array.from({ length: BINS }, (_, i) => from + i * (to / BINS - from / BINS));
    const counts = await analyst.histogram(column, [numbers.least, ...edges.slice(1), Infinity]);
    return { ...profile, histogram: { from, to, counts } };
  }
  const by = [plainTerm(column)];
  const order = [{ index: 1, descending: true }];
  const common = await analyst.groups({
    by,
    needs: by,
    measures: [{ aggregate: "count" }],
    order,
    limit: COMMON_VALUES,
  });
  return {
    ...profile,
    common: common.rows.map(([value = null, count]) => ({ value: short(value), count: Number(count) })),
  };
}
