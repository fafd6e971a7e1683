import { get, update, type UseStore } from "idb-keyval";
import { STORAGE_FORMAT, upToDate, type Versioned } from "./store";

const KEY = "saved-queries";

export interface SavedQuery {
  database: string;
  name: string;
  sql: string;
  params: Record<string, string>;
  /** It was written while signed in, so signing out removes it. */
  isPrivate?: boolean;
}

interface SavedRecord extends Versioned {
  queries: SavedQuery[];
}

const isSame = (a: SavedQuery, b: SavedQuery): boolean => a.database === b.database && a.name === b.name;

/** The queries that the visitor has named. One that may not or cannot be stored lasts as long as the tab. */
export class SavedQueries {
  private unstored: SavedQuery[] = [];

  constructor(private readonly store: UseStore) {}

  async of(database: string): Promise<SavedQuery[]> {
    const record = await get<Versioned>(KEY, this.store).catch(() => undefined);
    const stored = (record && upToDate<SavedRecord>(record)?.queries) ?? [];
    return [...stored.filter((one) => !this.unstored.some((other) => isSame(one, other))), ...this.unstored]
      .filter((query) => query.database === database)
      .sort((a, b) => a.name.localeCompare(b.name));
  }

  /** Replaces any of the same name. Returns whether it was stored. */
  async save(query: SavedQuery, mayStore: boolean): Promise<boolean> {
    const others = (all: SavedQuery[]): SavedQuery[] => all.filter((one) => !isSame(one, query));
    const isStored = mayStore && (await this.change((all) => [...others(all), query]));
    this.unstored = [...others(this.unstored), ...(isStored ? [] : [query])];
    return isStored;
  }

  remove(query: SavedQuery): Promise<void> {
    return this.removeWhere((one) => isSame(one, query));
  }

  removePrivate(): Promise<void> {
    return this.removeWhere(({ isPrivate }) => isPrivate === true);
  }

  private async removeWhere(isUnwanted: (query: SavedQuery) => boolean): Promise<void> {
    const rest = (all: SavedQuery[]): SavedQuery[] => all.filter((one) => !isUnwanted(one));
    this.unstored = rest(this.unstored);
    if (await get<Versioned>(KEY, this.store).catch(() => undefined)) await this.change(rest);
  }

  /** One transaction, so that two tabs lose nothing of each other's. A later release's record is left alone. */
  private async change(edit: (all: SavedQuery[]) => SavedQuery[]): Promise<boolean> {
    let isChanged = false;
    const edited = (record: Versioned | undefined): Versioned | SavedRecord => {
      const queries = record ? upToDate<SavedRecord>(record)?.queries : [];
      isChanged = queries !== undefined;
      return queries ? { format: STORAGE_FORMAT, queries: edit(queries) } : record!;
    };
    return update(KEY, edited, this.store).then(
      () => isChanged,
      () => false,
    );
  }
}
