import { ColumnStore } from "../columns/store";

/** The first page has the worker and the connection to itself until then. */
const QUIET_MS = 1000;

/** Fetched one after another at the first click, these would add a quarter to its time. */
const NEEDED_SOON = [
  () => import("../core/analysis/find-page"),
  () => import("../core/facets/table-facets"),
  () => import("../core/respond"),
  () => import("../plugins/row-questions"),
];

/** What only the store's worker does at its start. */
export function startStore(budgetBytes: number): ColumnStore {
  // The first page may need a scan, which should not wait for this.
  import("../sqlite/bytes/blob-scanner").catch(() => undefined);
  setTimeout(() => NEEDED_SOON.forEach((load) => void load().catch(() => undefined)), QUIET_MS);
  return new ColumnStore({ budgetBytes });
}
