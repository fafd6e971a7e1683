import { delMany, entries, get, update, type UseStore } from "idb-keyval";
import type { HttpVersion } from "../sqlite/bytes/http-version";
import { STORAGE_FORMAT, upToDate, type Versioned } from "./store";

/** What a file is to Loupe. `import` is a database that was made from `data` files, and `copy` a working copy. */
export type FileRole = "database" | "data" | "metadata" | "import" | "copy";

/** How the host described a download, to tell later whether it has changed. */
export interface DownloadFacts extends HttpVersion {
  contentLength?: string;
  servesRanges: boolean;
}

/** One record holds a file and all that is known of it, so a write is whole or absent. */
export interface StoredFile extends Versioned {
  /** See docs/storage.md. */
  key: string;
  name: string;
  role: FileRole;
  blob: Blob;
  /** New for each version of the content. */
  revision: string;
  storedAt: number;
  download?: DownloadFacts;
  /** For an import: the keys of the files that it was made from, and what was detected in them. */
  madeFrom?: string[];
  reports?: unknown[];
  /** For a working copy: the revision of its source that it began from, and an id that opens it by itself. */
  baseRevision?: string;
  id?: string;
  /** It took a token to get, so signing out removes it. */
  isPrivate?: boolean;
  /** For a working copy that the browser would not store. No stored record has it. */
  isTabOnly?: boolean;
}

const FILE_KEY = /^(file|url|site|import|copy):/;

export class NewerFormatError extends Error {
  constructor() {
    super("It was stored by a newer release of Loupe. Reload the page to get that release.");
  }
}

export class OvertakenError extends Error {}

export class FileStore {
  private readonly tabOnly = new Map<string, StoredFile>();

  constructor(private readonly store: UseStore) {}

  get hasTabOnlyFiles(): boolean {
    return this.tabOnly.size > 0;
  }

  /** Until the tab closes, the file is found, listed and removed as if it had been stored. */
  holdForTab(file: StoredFile): StoredFile {
    const held = { ...file, isTabOnly: true };
    this.tabOnly.set(file.key, held);
    return held;
  }

  /** Undefined also where storage is blocked. */
  async get(key: string): Promise<StoredFile | undefined> {
    if (this.tabOnly.has(key)) return this.tabOnly.get(key);
    const record = await get<Versioned>(key, this.store).catch(() => undefined);
    const file = record && upToDate<StoredFile>(record);
    if (record && !file) throw new NewerFormatError();
    return file;
  }

  /** Newest first. Listing is cheap, since a stored Blob is only a handle. */
  async list(): Promise<StoredFile[]> {
    const records = await entries<string, Versioned>(this.store).catch((error) => {
      if (this.hasTabOnlyFiles) return [];
      throw error;
    });
    const files = records.flatMap(([key, record]) =>
      FILE_KEY.test(key) ? (upToDate<StoredFile>(record) ?? []) : [],
    );
    return [...this.tabOnly.values(), ...files].sort((a, b) => b.storedAt - a.storedAt);
  }

  async put(file: StoredFile): Promise<void> {
    // A File may be stored as a mere path to the disk. A plain Blob is always copied.
    const record = { ...file, blob: new Blob([file.blob]), storedAt: Date.now() };
    await update<Versioned>(
      file.key,
      (old) => (old && old.format > STORAGE_FORMAT ? old : record),
      this.store,
    );
    // An import of the same files, made from their older versions or with other choices, is of no more use.
    const inputs = file.madeFrom?.join("\n");
    if (inputs)
      await this.removeWhere((other) => other.key !== file.key && other.madeFrom?.join("\n") === inputs);
  }

  /** Writes a record only over the revision that it was made from, or where there is none. */
  async replace(file: StoredFile, madeFromRevision: string | undefined): Promise<void> {
    await update<StoredFile>(
      file.key,
      (old) => {
        if (old?.revision !== madeFromRevision) throw new OvertakenError();
        return file;
      },
      this.store,
    );
  }

  /** Also removes what was imported from it. */
  remove(key: string): Promise<void> {
    return this.removeWhere((file) => file.key === key || (file.madeFrom?.includes(key) ?? false));
  }

  async removeWhere(isUnwanted: (file: StoredFile) => boolean): Promise<void> {
    const unwanted = (await this.list()).filter(isUnwanted);
    const stored = unwanted.filter(({ isTabOnly }) => !isTabOnly).map(({ key }) => key);
    for (const { key } of unwanted) this.tabOnly.delete(key);
    if (stored.length > 0) await delMany(stored, this.store);
  }
}
