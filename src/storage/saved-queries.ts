import type { UseStore } from "idb-keyval";
import { KeptList, type Kept } from "./kept-list";

export interface SavedQuery extends Kept {
  database: string;
  name: string;
  sql: string;
  params: Record<string, string>;
}

/** The queries that the visitor has named. */
export class SavedQueries extends KeptList<SavedQuery> {
  constructor(store: UseStore) {
    super(store, {
      key: "saved-queries",
      property: "queries",
      isSame: (a, b) => a.database === b.database && a.name === b.name,
    });
  }

  async of(database: string): Promise<SavedQuery[]> {
    const queries = (await this.all()).filter((query) => query.database === database);
    return queries.sort((a, b) => a.name.localeCompare(b.name));
  }
}
