import type { SqlValue } from "../../sqlite/values";
import { Href, tablePath, type Pair } from "../addresses/href";
import type { ForeignKey } from "../schema/table-info";
import { filterKey, pairFor } from "../table/filter-pairs";

/** The target's own column, as a field of the rows that link to it. It is NULL where they find no match. */
const targetField = ({ columns, otherColumns }: ForeignKey): string => `${columns[0]}.${otherColumns[0]}`;

/** The filters for the rows that refer to the row which has these values. */
export function referringPairs(key: ForeignKey, values: SqlValue[]): Pair[] {
  // A plain filter converts its value to the column's type, and so would find 7 for 007.
  if (key.link && (!key.link.isPlain || values[0] === "")) return [pairFor(targetField(key), values[0]!)];
  return key.columns.map((column, i) => pairFor(column, values[i] ?? null));
}

/** The rows that have a value which a link's target lacks. */
export function unmatchedHref(key: ForeignKey): string {
  return new Href(tablePath(key.database!, key.table), [
    [filterKey(key.columns[0]!, "notblank"), "1"],
    [filterKey(targetField(key), "isnull"), "1"],
  ]).toString();
}
