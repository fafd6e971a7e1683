import {
  bytesOf,
  fileRecords,
  joinLayers,
  keepingLayers,
  LAYERED_FORMAT,
  pagesKey,
  pagesRecord,
  PIECE_BYTES,
  toRecord,
  type FileRecord,
} from "./layers";
import type { Records, RecordStore } from "./records";
import type { Layer, StoredFile } from "./stored-file";

export type { DownloadFacts, FileRole, StoredFile } from "./stored-file";

export const IMPORT_COPY_PREFIX = "copy:import:";

export class NewerFormatError extends Error {
  constructor() {
    super("It was stored by a newer release of Loupe. Reload the page to get that release.");
  }
}

export class OvertakenError extends Error {}

export class FileStore {
  /** The files that this tab has open and has not stored, by key. A working copy may lie on one. */
  readonly inHand = new Map<string, StoredFile>();
  private readonly tabOnly = new Map<string, StoredFile>();
  /** By key, since to join a file's layers again would take longer than a write does. */
  private readonly joined = new Map<string, StoredFile>();

  constructor(private readonly records: RecordStore) {}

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
    const record = (await this.records.get(key).catch(() => undefined)) as FileRecord | undefined;
    if (!record) return undefined;
    if (record.format > LAYERED_FORMAT) throw new NewerFormatError();
    const known = this.known(record);
    if (known) return known;
    // It is read again with its layers, since another tab may have replaced both.
    const records = await this.records.all();
    const latest = fileRecords(records).find((one) => one.key === key);
    return latest && this.toFile(latest, records);
  }

  /** Newest first. */
  async list(): Promise<StoredFile[]> {
    const records = await this.records.all().catch((error): Records => {
      if (this.hasTabOnlyFiles) return new Map();
      throw error;
    });
    const files = fileRecords(records).map((record) => this.toFile(record, records));
    return [...this.tabOnly.values(), ...files].sort((a, b) => b.storedAt - a.storedAt);
  }

  async put(file: StoredFile): Promise<void> {
    const inputs = file.madeFrom?.join("\n");
    await this.change((records) => {
      if ((records.get(file.key)?.format ?? 0) > LAYERED_FORMAT) return;
      // An import of the same files, made from their older versions or with other choices, is of no more use.
      for (const { key, role, madeFrom } of fileRecords(records))
        if (role === "import" && madeFrom?.join("\n") === inputs) records.delete(key);
      records.set(file.key, toRecord({ ...file, storedAt: Date.now() }));
    }, file.layers);
  }

  /**
   * Writes a working copy, and those of its layers that are new, in one transaction.
   * @param madeFrom The revision of each record that it replaces or takes in, which must be so still.
   */
  async replace(file: StoredFile, madeFrom: Map<string, string | undefined>): Promise<StoredFile> {
    let stored = file;
    const { layers = [] } = file;
    await this.change((records) => {
      for (const [key, revision] of madeFrom) {
        if ((records.get(key) as FileRecord | undefined)?.revision !== revision) throw new OvertakenError();
        records.delete(key);
      }
      records.set(file.key, toRecord(file));
      const isWaiting = layers[0]?.isStoredLater && !bytesOf(layers[0], records);
      stored = { ...file, unstoredSource: isWaiting ? "in hand" : undefined };
    }, layers);
    this.joined.set(file.key, stored);
    return stored;
  }

  /**
   * Stores a large layer piece by piece, and goes on from where an earlier try stopped.
   * @param beforePiece Told how far it has got. It may keep the next piece waiting.
   */
  async storeInPieces({ id, blob }: Layer, beforePiece: (fraction: number) => unknown): Promise<void> {
    const keys = Array.from({ length: Math.ceil(blob.size / PIECE_BYTES) }, (_, piece) =>
      pagesKey(id, piece),
    );
    let isUsed = true;
    try {
      for (const [piece, key] of keys.entries()) {
        if (!isUsed) break;
        await beforePiece(piece / keys.length);
        await this.change((records) => {
          isUsed = fileRecords(records).some(({ layers }) => layers?.[0]?.id === id);
          const bytes = blob.slice(piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES);
          if (!records.has(key)) records.set(key, pagesRecord(id, bytes));
        });
      }
    } catch (error) {
      // Part of a file is of no use, and would leave no room for the next edit.
      await this.change((records) => {
        if (!keys.every((key) => records.has(key))) for (const key of keys) records.delete(key);
      });
      throw error;
    }
    this.joined.clear();
  }

  /** Has the next `get` read the file's layers from storage, which frees the memory that they were written from. */
  forget(key: string): void {
    this.joined.delete(key);
  }

  /** Also removes what was imported from it. A working copy goes only by its own key. */
  remove(key: string): Promise<void> {
    return this.removeWhere(
      (file) => file.key === key || (file.role === "import" && file.madeFrom!.includes(key)),
    );
  }

  async removeWhere(isUnwanted: (file: FileRecord) => boolean): Promise<void> {
    const tabOnly = [...this.tabOnly.values()].filter(isUnwanted);
    for (const { key } of tabOnly) this.tabOnly.delete(key);
    this.joined.clear();
    await this.change((records) => {
      for (const { key } of fileRecords(records).filter(isUnwanted)) records.delete(key);
    }).catch((error) => {
      if (tabOnly.length === 0) throw error;
    });
  }

  private change(edit: (records: Records) => void, given?: Layer[]): Promise<void> {
    return this.records.change((records) => keepingLayers(records, () => edit(records), given));
  }

  /** The file, if that needs no other record. */
  private known(record: FileRecord): StoredFile | undefined {
    const { key, layers, revision } = record;
    const joined = this.joined.get(key);
    if (layers) return joined?.revision === revision ? joined : undefined;
    const file = record as StoredFile;
    // A whole copy of an import names its files only in its key.
    const madeFrom = key.startsWith(IMPORT_COPY_PREFIX) && key.slice(IMPORT_COPY_PREFIX.length).split(" ");
    return madeFrom ? { ...file, madeFrom } : file;
  }

  private toFile(record: FileRecord, records: Records): StoredFile {
    const known = this.known(record);
    if (known) return known;
    const stored = record.layers!.map((layer) => bytesOf(layer, records));
    const blobs = record.layers!.map((layer, i) => stored[i] ?? bytesOf(layer, this.inHand));
    const layers = record.layers!.map((layer, i) => ({ ...layer, blob: blobs[i] ?? new Blob() }));
    if (blobs.includes(undefined)) return { ...record, layers, blob: new Blob(), unstoredSource: "absent" };
    const unstoredSource = stored[0] ? undefined : "in hand";
    const file: StoredFile = { ...record, layers, blob: joinLayers(layers), unstoredSource };
    this.joined.set(file.key, file);
    return file;
  }
}
