import { del, get, update, type UseStore } from "idb-keyval";
import { STORAGE_FORMAT, upToDate, type Versioned } from "./store";

const KEY = "history";
const MOST_QUERIES = 200;

export interface PastQuery {
  database: string;
  sql: string;
  href: string;
  ranAt: number;
}

interface HistoryRecord extends Versioned {
  /** Newest first. */
  queries: PastQuery[];
}

/** The queries that were run on this site. Where storage fails there is simply no history. */
export class QueryHistory {
  constructor(private readonly store: UseStore) {}

  async of(database: string): Promise<PastQuery[]> {
    const record = await get<Versioned>(KEY, this.store).catch(() => undefined);
    const queries = (record && upToDate<HistoryRecord>(record)?.queries) ?? [];
    return queries.filter((query) => query.database === database);
  }

  async add(query: PastQuery): Promise<void> {
    const withQuery = (record: Versioned | undefined): Versioned | HistoryRecord => {
      const past = record ? upToDate<HistoryRecord>(record)?.queries : [];
      if (!past) return record!;
      const others = past.filter(({ database, sql }) => database !== query.database || sql !== query.sql);
      return { format: STORAGE_FORMAT, queries: [query, ...others].slice(0, MOST_QUERIES) };
    };
    await update(KEY, withQuery, this.store).catch(() => undefined);
  }

  async clear(): Promise<void> {
    await del(KEY, this.store).catch(() => undefined);
  }
}
