import type { Rows, StoredColumn } from "../column";
import type { StoredTable } from "../stored-table";
import { countCodes, noteParts } from "./count";

const ids = new WeakMap<object, string>();
/** For rows that are in the order of their bins: each bin's stretch of them. */
const stretches = new WeakMap<Rows, Rows[]>();

/**
 * Those of some rows that are in a run of bins, bin by bin and so not in the table's order. The rows are put in
 * bins once, and each bin is counted once, so a drag's next step only adds up counts.
 * @param bins As `binned` gives them, from 1.
 */
export function rowsInBins(
  table: StoredTable,
  rows: Rows,
  bins: StoredColumn,
  first: number,
  last: number,
): Rows {
  const { store } = table;
  const idOf = (one: object): string => ids.get(one) ?? ids.set(one, store.newId()).get(one)!;
  const key = table.keyFor("swept", idOf(rows), idOf(bins));
  const sorted = store.lists.get(key) ?? store.lists.set(key, sortByBin(rows, bins), rows.byteLength);
  const parts = stretches.get(sorted)!.slice(first, last + 1);
  const start = parts[0]!.byteOffset / sorted.BYTES_PER_ELEMENT;
  return noteParts(
    sorted.subarray(
      start,
      parts.reduce((end, part) => end + part.length, start),
    ),
    parts,
  );
}

function sortByBin(rows: Rows, bins: StoredColumn): Rows {
  const { codes } = bins;
  const sizes = countCodes(bins, rows);
  const [sorted, next] = [new Uint32Array(rows.length), new Uint32Array(sizes.length)];
  for (let bin = 1; bin < sizes.length; bin++) next[bin] = next[bin - 1]! + sizes[bin - 1]!;
  stretches.set(
    sorted,
    Array.from(next, (start, bin) => sorted.subarray(start, start + sizes[bin]!)),
  );
  for (let i = 0; i < rows.length; i++) sorted[next[codes[rows[i]!]!]!++] = rows[i]!;
  return sorted;
}
