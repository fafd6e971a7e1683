import type { UseStore } from "idb-keyval";
import { KeptList, type Kept } from "./kept-list";

export interface SavedReport extends Kept {
  /** Reports on different files may share a name. */
  id: string;
  name: string;
  /** Its keys, as config has them. */
  config: { title?: string; body: string; facets?: string[] };
  /** The query string that opened its data when it was last changed. */
  search: string;
}

/** The reports that were written or changed in this browser. */
export class SavedReports extends KeptList<SavedReport> {
  constructor(store: UseStore) {
    super(store, { key: "reports", property: "reports", isSame: (a, b) => a.id === b.id });
  }
}
