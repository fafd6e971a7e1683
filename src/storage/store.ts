import { promisifyRequest, type UseStore } from "idb-keyval";
import { toHex } from "../sqlite/values";

/** Of every record but those of layers.ts, which are format 2. A change of shape needs a step in `MIGRATIONS`. */
export const STORAGE_FORMAT = 1;

export interface Versioned {
  format: number;
}

/** Each step takes a record from its key's format to the next. */
const MIGRATIONS: Record<number, (record: Versioned) => Versioned> = {};

/** Returns undefined for a record that a later release wrote, which must be neither read nor replaced. */
export function upToDate<T extends Versioned>(record: Versioned): T | undefined {
  let migrated = record;
  for (let step; (step = MIGRATIONS[migrated.format]);) migrated = step(migrated);
  return migrated.format === STORAGE_FORMAT ? (migrated as T) : undefined;
}

const OBJECT_STORE = "records";

/**
 * Not idb-keyval's own `createStore`, whose writes are reported done before they reach the disk.
 * @param basePath The site's, since all of an account's GitHub Pages sites share one origin.
 */
export function openStore(basePath: string): UseStore {
  let opened: Promise<IDBDatabase> | undefined;
  const open = async (): Promise<IDBDatabase> => {
    const request = indexedDB.open(`loupe:${basePath}`);
    request.onupgradeneeded = () => request.result.createObjectStore(OBJECT_STORE);
    const database = await promisifyRequest(request);
    database.onclose = () => (opened = undefined);
    return database;
  };
  return async (mode, use) => {
    const database = await (opened ??= open());
    return use(database.transaction(OBJECT_STORE, mode, { durability: "strict" }).objectStore(OBJECT_STORE));
  };
}

export function isStorageFull(error: unknown): boolean {
  return error instanceof DOMException && error.name === "QuotaExceededError";
}

export function whyNotStored(error: unknown): string {
  return isStorageFull(error)
    ? "the browser's storage for this site is full"
    : "the browser does not allow this site to store it";
}

export function randomId(): string {
  return toHex(crypto.getRandomValues(new Uint8Array(12)));
}
