import { createStore, delMany, entries, set, type UseStore } from "idb-keyval";
import type { Span } from "../sqlite/bytes/remote/pieces";

/** For all of a site's remote databases. To make room, those that were fetched from longest ago go first. */
const MOST_BYTES = 512e6;
const FORMAT = 1;

/** Some of what was fetched of one version of a remote database. It can always be fetched again. */
export interface Fetched {
  format: number;
  /** The database's address. */
  source: string;
  version: string;
  storedAt: number;
  blob: Blob;
  /** The published file that the blob is, or else the spans of the database that it joins. */
  content: string | Span[];
  /** How to open the database when its host is away. */
  opening?: unknown;
}

/** Apart from the visitor's own files, so that losing or clearing it can cost nothing but a download. */
export class FetchedStore {
  private readonly store: UseStore;
  private heldBytes = 0;
  private others: [IDBValidKey, Fetched][] = [];

  constructor(basePath: string) {
    this.store = createStore(`loupe-fetched:${basePath}`, "records");
  }

  async list(): Promise<Fetched[]> {
    return (await this.entries()).map(([, record]) => record);
  }

  /** What is kept of this version. Any other version's goes. */
  async open(source: string, version: string): Promise<Fetched[]> {
    const all = await this.entries();
    const isOutdated = ([, one]: [unknown, Fetched]): boolean =>
      one.source === source && one.version !== version;
    const current = all.filter((entry) => !isOutdated(entry));
    this.drop(all.filter(isOutdated));
    this.heldBytes = current.reduce((sum, [, { blob }]) => sum + blob.size, 0);
    this.others = current
      .filter(([, one]) => one.source !== source)
      .sort(([, a], [, b]) => a.storedAt - b.storedAt);
    return current.flatMap(([, one]) => (one.source === source ? one : []));
  }

  /** Returns false if there is no room. A browser that refuses to store it is not reported. */
  add(record: Omit<Fetched, "format" | "storedAt">): boolean {
    const { size } = record.blob;
    while (this.heldBytes + size > MOST_BYTES && this.others.length > 0) {
      this.heldBytes -= this.others[0]![1].blob.size;
      this.drop(this.others.splice(0, 1));
    }
    if (this.heldBytes + size > MOST_BYTES) return false;
    this.heldBytes += size;
    const { source, version, content } = record;
    const key = [source, version, typeof content === "string" ? content : `${content[0]?.start} ${size}`];
    const write = async (): Promise<void> =>
      set(key, { ...record, format: FORMAT, storedAt: Date.now() }, this.store);
    write().catch(() => undefined);
    return true;
  }

  async remove(source: string): Promise<void> {
    const keys = (await this.entries()).flatMap(([key, one]) => (one.source === source ? [key] : []));
    await delMany(keys, this.store);
  }

  private drop(unwanted: [IDBValidKey, Fetched][]): void {
    const keys = unwanted.map(([key]) => key);
    if (keys.length > 0) delMany(keys, this.store).catch(() => undefined);
  }

  private async entries(): Promise<[IDBValidKey, Fetched][]> {
    try {
      return (await entries<IDBValidKey, Fetched>(this.store)).filter(([, { format }]) => format === FORMAT);
    } catch {
      return [];
    }
  }
}
