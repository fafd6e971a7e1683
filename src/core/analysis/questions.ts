import type { Aggregate } from "../../common/aggregates";
import type { Row, SqlValue } from "../../sqlite/values";
import type { Facet } from "../facets/requested";
import type { Tally } from "../facets/tally";
import type { Column } from "../schema/table-info";
import type { Term } from "./terms";

export interface Measure {
  aggregate: Aggregate;
  /** Absent only in a count of rows. */
  term?: Term;
}

export interface Grouping {
  /** With none, there is one group of all the rows. */
  by: Term[];
  measures: Measure[];
  /** Rows in which any of these is NULL are left out. */
  needs?: Term[];
  /** Only the rows of some groups of another grouping, by their places in its order, from 0. */
  within?: { by: Term[]; indexes: number[] };
  /** Indexes into `by` followed by `measures`. Ties, and all else, go by the keys, NULL first. */
  order?: { index: number; descending: boolean }[];
  limit: number;
  offset?: number;
}

export interface Grouped {
  /** The keys, then the measures. */
  rows: Row[];
  /** How many groups there are, whatever the limit. It is 0 when the offset is past them all. */
  total: number;
}

export interface Sampling {
  terms: Term[];
  /** Rows in which any of these is NULL are left out. */
  needs?: Term[];
  limit: number;
}

export interface Sampled {
  /** Evenly spaced through the rows, if those are more than the limit. */
  rows: Row[];
  total: number;
}

/** What one column holds. */
export interface Profile {
  rows: number;
  nulls: number;
  /** Rows of empty text. */
  empty: number;
  distinct: number;
  least: SqlValue;
  most: SqlValue;
  /** The rows that hold a finite INTEGER or REAL, and the extent of those. */
  numbers: { rows: number; least: SqlValue; most: SqlValue };
  /** The same for text that is not empty. */
  text: { rows: number; least: SqlValue; most: SqlValue };
}

/** What can be asked about a selection's rows. SQL and the column store give the same answers. */
export interface Questions {
  count(): Promise<number>;
  /** The most common values, NULL aside, with ties in the column's own order. */
  tally(facet: Facet, limit: number): Promise<Tally[]>;
  /** For each edge but the last, the rows that `column >= edge and column < next` finds. The edges must rise. */
  histogram(column: Column, edges: SqlValue[]): Promise<number[]>;
  profile(column: Column): Promise<Profile>;
  groups(grouping: Grouping): Promise<Grouped>;
  sample(sampling: Sampling): Promise<Sampled>;
}
