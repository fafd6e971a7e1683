import type { SqlValue } from "../../sqlite/values";

export interface Tally {
  value: SqlValue;
  count: number;
  /** What the facet's filter takes to find these rows. */
  filterValue: SqlValue;
}
