import { entries, get, promisifyRequest, type UseStore } from "idb-keyval";
import type { Versioned } from "./store";

export type Records = Map<string, Versioned>;

/** What files are stored in. */
export interface RecordStore {
  get(key: string): Promise<Versioned | undefined>;
  /** It is cheap, since a stored Blob is only a handle. */
  all(): Promise<Records>;
  /** Stores all that `edit` does to the records, or none of it. No other tab can write meanwhile. */
  change(edit: (records: Records) => void): Promise<void>;
}

export function recordsIn(store: UseStore): RecordStore {
  return {
    get: (key) => get<Versioned>(key, store),
    all: async () => new Map(await entries<string, Versioned>(store)),
    change: (edit) => store("readwrite", (objects) => changeIn(objects, edit)),
  };
}

function changeIn(objects: IDBObjectStore, edit: (records: Records) => void): Promise<void> {
  const [keys, values] = [objects.getAllKeys(), objects.getAll()];
  return new Promise((resolve, reject) => {
    promisifyRequest(objects.transaction).then(resolve, reject);
    values.onsuccess = () => {
      const before: Records = new Map(
        keys.result.map((key, i) => [key as string, values.result[i] as Versioned]),
      );
      const after = new Map(before);
      try {
        edit(after);
        for (const key of before.keys()) if (!after.has(key)) objects.delete(key);
        for (const [key, record] of after) if (record !== before.get(key)) objects.put(record, key);
      } catch (error) {
        const failure = error as Error;
        reject(failure);
        objects.transaction.abort();
      }
    };
  });
}
