import type { Value } from "./content";
import type { Filter, Ranges, RowsDescription, Summary, SummaryRequest } from "./summaries";

export type Period = "year" | "month" | "day" | "hour" | "minute" | "second";

/** A value of each row. A name alone is that column as it is. */
export type RowTerm =
  | string
  /** A finite number, or null. Text counts if all of it is a number. */
  | { number: string }
  /** Which interval of this width the number is in, where 0 is the one that starts at 0. */
  | { number: string; width: number }
  /** The period that a time is in, as the start of `2024-03-09 13:05:00`, however the column holds its times. */
  | { time: string; per: Period }
  /** Which of these values the column has, from 0, or null for any other. */
  | { column: string; among: Value[] };

export interface RowMeasure {
  aggregate: "count" | "sum" | "avg" | "min" | "max" | "median" | "distinct" | "stdev" | `p${number}`;
  /** Absent in a count of rows. */
  of?: RowTerm;
}

export interface RowGrouping {
  /** With none, there is one group of all the rows. */
  by?: RowTerm[];
  measures: RowMeasure[];
  /** Rows in which any of these is null are left out. */
  needs?: RowTerm[];
  /** Indexes into `by` followed by `measures`. Otherwise the groups are in the order of their keys. */
  order?: { index: number; descending?: boolean }[];
  /** 1,000 unless given. */
  limit?: number;
}

export interface RowColumn {
  name: string;
  /** Loupe's verdict on what it holds. A `list` and an `object` are JSON text, and a `key` refers to another table. */
  kind: "number" | "time" | "text" | "list" | "object" | "key" | "bytes";
  /** Whether the numbers that were looked at are all whole. */
  isWhole: boolean;
  /** Whether it names rows, so that a sum of it would mean nothing. */
  isIdentifier: boolean;
  /** Whether it is text that mostly spells numbers. */
  holdsNumerals: boolean;
  /** Whether it holds times as numbers, or as text that is not ISO 8601. */
  isCodedTime: boolean;
  /** Its first 500 values. Text is cut short, and a BLOB is empty. */
  first: Value[];
}

/**
 * Every row that an address or a query has. On a large table it answers from the column store, in milliseconds
 * where `query` would read the table again.
 */
export interface RowSet {
  columns(): Promise<RowColumn[]>;
  /** What the page knows of its fields, and of any others that are named here. */
  describe(names?: string[]): Promise<RowsDescription>;
  /** A summary as the page works it out, with its labels. */
  summary(request: SummaryRequest): Promise<Summary>;
  /** @param parts Filters for some of the rows, each of which is counted in the same bins. */
  ranges(field: string, parts?: Filter[][]): Promise<Ranges>;
  /** Each row has a group's keys, then its measures. `total` counts the groups, whatever the limit. */
  groups(grouping: RowGrouping): Promise<{ rows: Value[][]; total: number }>;
  /** Up to `limit` rows, evenly spaced. `total` counts those that they were taken from. */
  sample(sampling: {
    terms: RowTerm[];
    needs?: RowTerm[];
    limit: number;
  }): Promise<{ rows: Value[][]; total: number }>;
}
