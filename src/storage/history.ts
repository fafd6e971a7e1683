import { del, type UseStore } from "idb-keyval";
import { KeptList, type Kept } from "./kept-list";

const KEY = "history";
const MOST_QUERIES = 200;

export interface PastQuery {
  database: string;
  sql: string;
  href: string;
  ranAt: number;
}

const isSame = (a: PastQuery, b: PastQuery): boolean => a.database === b.database && a.sql === b.sql;

/** The queries that were run on this site. Where storage fails there is simply no history. */
export class QueryHistory {
  /** Newest first. */
  private readonly list: KeptList<PastQuery & Kept>;

  constructor(private readonly store: UseStore) {
    this.list = new KeptList<PastQuery & Kept>(store, { key: KEY, property: "queries", isSame });
  }

  async of(database: string): Promise<PastQuery[]> {
    return (await this.list.all()).filter((query) => query.database === database);
  }

  async add(query: PastQuery): Promise<void> {
    await this.list.change((past) =>
      [query, ...past.filter((one) => !isSame(one, query))].slice(0, MOST_QUERIES),
    );
  }

  async clear(): Promise<void> {
    await del(KEY, this.store).catch(() => undefined);
  }
}
