import type { Value } from "./content";

/** An argument of an address that narrows its rows. */
export type Filter = [key: string, value: string];

/** How the page writes some numbers: `£1,200` has `£` before it, and a share is scaled by 100 with `%` after it. */
export interface Notation {
  before: string;
  after: string;
  scale: number;
  /** How many places the page rounds them to, if it does. */
  decimals?: number;
  /** For durations: a pattern such as `h:mm`. */
  duration?: string;
  /** For years, keys and codes, whose digits are never grouped. */
  isBare?: boolean;
}

/** A column, or anything else that has a value in each row. */
export interface RowField {
  /** As an address has it. */
  name: string;
  heading: string;
  /** A `cycle` is a part of a time that comes round again, such as the weekday. */
  kind: "number" | "time" | "cycle" | "other";
  /** Whether it is cut into periods or bands already. */
  isStepped?: boolean;
  /** Whether it numbers the rows, or refers to another table's. */
  isIdentifier?: boolean;
  isYear?: boolean;
  /** How many of a sample of its values were not blank, and how many of those differed. */
  sample?: { values: number; distinct: number };
  /** Whether its times go finer than a day. */
  hasClock?: boolean;
  notation?: Notation;
}

export interface RowsDescription {
  /** The fields in view, then any others that were asked about and exist. */
  fields: RowField[];
  /** Given when the address is a summary's. A pivot's field is the last key. */
  summary?: { keys: RowField[]; figures: RowField[]; isPivot: boolean; sortedBy?: string };
  /** Whether the address or its SQL puts the rows in an order. */
  isOrdered: boolean;
  /** The address of the rows themselves, to which filters can be added. A query has none. */
  rowsPath?: string;
  /** Where the metadata says that the rows came from. */
  source?: string;
}

/** A value that some rows have in common. */
export interface Group {
  label: string;
  /** Its place on an axis: a number, or milliseconds since 1970. */
  at?: number;
  /** They find its rows. */
  filters: Filter[];
  /** Set on a period or a band that lies between others, but that no row has. */
  isEmpty?: boolean;
}

export interface SummaryRequest {
  /** As `_group`, `_pivot` and `_agg` take them. Without this, the summary is the address's own. */
  of?: { group: string; pivot?: string; figures: string[] };
  /** By key, as the rows first have each key, or from the largest of a figure. Otherwise as the summary is sorted. */
  order?: "keys" | "rows" | { largest: string };
  limit: number;
}

export interface SummaryKey extends RowField {
  /** In the key's own order. */
  groups: (Group & { value: Value })[];
  /** Whether its groups come at regular steps, as periods and bands do, so that an empty one is a gap. */
  isSteady?: boolean;
}

export interface SummaryFigure extends RowField {
  /** Whether the figures of some groups add up to that of them all, so that they can be stacked. */
  addsUp: boolean;
  isCount: boolean;
  /** Whether a group that has no cell stands for 0. */
  isZeroWhenEmpty: boolean;
  /** Whether it is a running total, which stays level over a group that has no cell. */
  isRunning?: boolean;
}

export interface Summary {
  /** A pivot's field is the last. */
  keys: SummaryKey[];
  figures: SummaryFigure[];
  /** In order, each row or each cell of a pivot: an index into each key's groups, and each figure if it is a number. */
  cells: { groups: number[]; figures: (number | null)[] }[];
  /** How many rows the summary has, whatever the limit. */
  total: number;
  /** What a reader of the numbers should know. */
  notes: string[];
}

/** The bins of a field's range facet. */
export interface Ranges {
  /** `at` is where each starts, and `end` where it stops. */
  bins: (Group & { end: number })[];
  /** The rows in each bin: first of all the rows, then of each part that was asked for. */
  counts: number[][];
  /** Whether the bins go 1, 2, 5, 10, and so differ in width. */
  widens: boolean;
}
