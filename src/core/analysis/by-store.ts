import type { Rows, StoredColumn } from "../../columns/column";
import { binned, codesEqualTo } from "../../columns/operations/bounds";
import {
  commonest,
  countCodes,
  distinctIn,
  shownCodes,
  sumOf,
  withValue,
} from "../../columns/operations/count";
import { groupRows } from "../../columns/operations/group";
import { measure, type Measured } from "../../columns/operations/measure";
import { CLASS } from "../../columns/values/value-list";
import type { SqlValue } from "../../sqlite/values";
import type { Facet } from "../facets/requested";
import type { Tally } from "../facets/tally";
import type { Column } from "../schema/table-info";
import { tallyLists } from "./list-tallies";
import type { Grouped, Grouping, Profile, Questions, Sampled, Sampling } from "./questions";
import { specOf } from "./store-filters";
import { Declined, type StoredSelection } from "./stored-selection";
import { plainTerm, timesRise, type Term } from "./terms";

/** Each answer is a pass or two over codes. Any may throw `Declined`. */
export class ByStore implements Questions {
  constructor(private readonly stored: StoredSelection) {}

  async count(): Promise<number> {
    return (await this.stored.rows()).length;
  }

  async tally(facet: Facet, limit: number): Promise<Tally[]> {
    const { type, expression: sql } = facet;
    const trait = type.name === "date" && timesRise(sql) ? "rises" : undefined;
    const column = await this.stored.column({ column: facet.column, sql, trait });
    const rows = await this.stored.rows();
    if (type.entriesSql) return tallyLists(this.stored.table, facet, column, rows, limit);
    const counts = countCodes(column, rows);
    const ranks = commonest(counts, limit);
    return shownCodes(column, rows, ranks).map((code, i) => {
      const value = column.values.value(code);
      return { value, count: counts[ranks[i]!]!, filterValue: value };
    });
  }

  async histogram(column: Column, edges: SqlValue[]): Promise<number[]> {
    const { table } = this.stored;
    const rows = await this.stored.rows([column]);
    // The bins are kept for other rows too.
    const bins = binned(
      table,
      specOf(column),
      await this.stored.column(plainTerm(column), table.everyRow),
      edges,
    );
    return [...countCodes(bins, rows).subarray(1)];
  }

  async profile(of: Column): Promise<Profile> {
    const column = await this.stored.column(plainTerm(of));
    const rows = await this.stored.rows();
    const { values } = column;
    const counts = countCodes(column, rows);
    const extent = (from: number, to: number): Profile["text"] => {
      while (from < to && counts[from] === 0) from++;
      while (from < to && counts[to - 1] === 0) to--;
      const [least = 0, most = 0] = from < to ? shownCodes(column, rows, [from, to - 1]) : [];
      return { rows: sumOf(counts, from, to), least: values.value(least), most: values.value(most) };
    };
    const equalTo = (value: SqlValue): [number, number] =>
      codesEqualTo(this.stored.table, specOf(of), column, value);
    const [text, blobs] = [values.startOf(CLASS.TEXT), values.startOf(CLASS.BLOB)];
    const isInfinite = (code: number): number =>
      Number(code > 0 && code < text && !Number.isFinite(Number(values.value(code))));
    const [emptyFrom, emptyTo] = equalTo("");
    const { least, most } = extent(1, values.size);
    return {
      rows: rows.length,
      nulls: counts[0]!,
      empty: sumOf(counts, emptyFrom, emptyTo),
      distinct: distinctIn(counts),
      least,
      most,
      numbers: extent(1 + isInfinite(1), text - isInfinite(text - 1)),
      text: extent(emptyTo, blobs),
    };
  }

  async groups({ by, measures, needs, within, order = [], limit, offset = 0 }: Grouping): Promise<Grouped> {
    const keys = await this.columns(by);
    const measured = await this.columns(measures.map(({ term }) => term));
    const rows = await this.rowsWithin(await this.rowsWith(needs), within);
    const groups = groupRows(rows, keys as StoredColumn[], this.stored.table.store.room(rows.length));
    const results = measures.map(({ aggregate }, i) => measure(groups, aggregate, measured[i]));
    // An aggregate's result has lost its column's collation.
    const sortsByCollation = order.some(
      ({ index }) => (measures[index - by.length]?.term?.column.collation ?? "BINARY") !== "BINARY",
    );
    if (results.includes(undefined) || sortsByCollation) throw new Declined();
    const ofKeys = keys.map((key): Measured => ({
      order: order.length > 0 ? groups.firsts.map((row) => key!.ranks[row]!) : [],
      value: (group) => key!.values.value(key!.codes[groups.firsts[group]!]!),
    }));
    const all = [...ofKeys, ...(results as Measured[])];
    const sorts = order.map(({ index, descending }) => ({
      by: all[index]!.order,
      sign: descending ? -1 : 1,
    }));
    const chosen = firstGroups(groups.sizes.length, sorts, offset + limit).slice(offset);
    return {
      rows: chosen.map((group) => all.map((one) => one.value(group))),
      total: chosen.length > 0 ? groups.sizes.length : 0,
    };
  }

  async sample({ terms, needs, limit }: Sampling): Promise<Sampled> {
    const rows = await this.rowsWith(needs);
    const spaced = (_: number, index: number): number =>
      rows[Math.ceil(((index + 1) * rows.length) / limit) - 1]!;
    const some = rows.length <= limit ? rows : new Uint32Array(limit).map(spaced);
    const columns = (await this.columns(terms, some)) as StoredColumn[];
    return {
      rows: Array.from(some, (row) => columns.map(({ values, codes }) => values.value(codes[row]!))),
      total: rows.length,
    };
  }

  private async columns(terms: (Term | undefined)[], some?: Rows): Promise<(StoredColumn | undefined)[]> {
    const columns = [];
    for (const term of terms) columns.push(term && (await this.stored.column(term, some)));
    return columns;
  }

  private async rowsWithin(rows: Rows, within: Grouping["within"]): Promise<Rows> {
    if (!within) return rows;
    const keys = (await this.columns(within.by)) as StoredColumn[];
    const { ids, sizes } = groupRows(rows, keys, this.stored.table.store.room(rows.length));
    const isKept = new Uint8Array(sizes.length);
    for (const index of within.indexes) isKept[index] = 1;
    return rows.filter((_, i) => isKept[ids[i]!]);
  }

  private async rowsWith(needs: Term[] = []): Promise<Rows> {
    let rows = await this.stored.rows();
    for (const column of (await this.columns(needs)) as StoredColumn[]) rows = withValue(rows, column);
    return rows;
  }
}

/** NULL, as NaN, comes before everything. */
function firstGroups(
  count: number,
  sorts: { by: ArrayLike<number>; sign: number }[],
  limit: number,
): number[] {
  const compare = (a: number, b: number): number => {
    for (const { by, sign } of sorts) {
      const [x, y] = [by[a]!, by[b]!];
      const difference = x < y ? -1 : x > y ? 1 : Number(Number.isNaN(y)) - Number(Number.isNaN(x));
      if (difference !== 0) return sign * difference;
    }
    return a - b;
  };
  let best: number[] = [];
  let last: number | undefined;
  for (let group = 0; group < (sorts.length > 0 ? count : Math.min(count, limit)); group++) {
    if ((last !== undefined && compare(group, last) > 0) || best.push(group) < 2 * limit + 1000) continue;
    best = best.sort(compare).slice(0, limit);
    last = best.at(-1);
  }
  return best.sort(compare).slice(0, limit);
}
