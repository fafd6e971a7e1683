import { messageOf } from "../../common/errors";
import { readBytes } from "../../importers/bytes";
import { sameBytes } from "../../sqlite/bytes/http-version";
import type { FileRole, FileStore, StoredFile } from "../../storage/files";
import { randomId, STORAGE_FORMAT, whyNotStored } from "../../storage/store";
import { identify, type Identified } from "./identify";
import { formatBytes, type Notice, type Progress } from "../notices";

/** A dropped file above this is stored only on request, since storing copies it. */
export const STORED_UNASKED_BYTES = 500e6;
const COMPARED_AT_ONCE = 4 * 1024 ** 2;

/** What the steps of opening report to. */
export interface Reporter {
  signal: AbortSignal;
  progress: (progress: Progress) => void;
  notice: (notice: Notice) => void;
}

export function newFile(key: string, name: string, role: FileRole, blob: Blob): StoredFile {
  return { format: STORAGE_FORMAT, key, name, role, blob, revision: randomId(), storedAt: Date.now() };
}

/** Identifies a file, decompressing it first if it is gzipped or a zipped database. */
export async function unpack(blob: Blob, name: string, reporter: Reporter): Promise<Identified> {
  const outer = { blob, name, kind: await identify(blob) };
  if (outer.kind !== "gzip" && outer.kind !== "zip") return outer;
  const onProgress = (fraction: number): void =>
    reporter.progress({ label: `Decompressing ${name}`, fraction });
  const { decompress } = await import("./decompress");
  return decompress(outer, { signal: reporter.signal, onProgress }, (text) =>
    reporter.notice({ level: "warning", text }),
  );
}

/** The files that this tab can open without a download: the stored ones, and those that it alone holds. */
export class Library {
  private readonly unstored: Map<string, StoredFile>;
  private readonly attempted = new WeakSet<StoredFile>();

  /** Whether the visitor has asked for private data to be kept on this device. */
  keepsPrivate = false;

  constructor(readonly store: FileStore) {
    this.unstored = store.inHand;
  }

  async get(key: string): Promise<StoredFile | undefined> {
    return this.unstored.get(key) ?? this.store.get(key);
  }

  hold(file: StoredFile): StoredFile {
    this.unstored.set(file.key, file);
    return file;
  }

  async list(): Promise<StoredFile[]> {
    const stored = await this.store.list().catch(() => []);
    return [...this.unstored.values(), ...stored.filter(({ key }) => !this.unstored.has(key))];
  }

  /** Stores a file that is only held, once. Whatever happens, the file stays open. */
  async keep(file: StoredFile, notify: (notice: Notice) => void): Promise<void> {
    if (this.unstored.get(file.key) !== file || this.attempted.has(file)) return;
    if (file.isPrivate && !this.keepsPrivate) return;
    if (/^(url|site):/.test(file.key) || file.blob.size <= STORED_UNASKED_BYTES)
      return this.write(file, notify);
    notify({
      level: "info",
      text: `${file.name} is ${formatBytes(file.blob.size)}, so it is read where it is and will not be here after a reload.`,
      action: { label: "Keep a copy in this browser", run: () => void this.write(file, notify, true) },
    });
  }

  private async write(file: StoredFile, notify: (notice: Notice) => void, wasAsked = false): Promise<void> {
    this.attempted.add(file);
    try {
      if (wasAsked)
        notify({ level: "info", text: `Storing ${file.name}. Keep this tab open until it is done.` });
      await this.store.put(file);
      if (this.unstored.get(file.key) === file) this.unstored.delete(file.key);
      if (wasAsked) notify({ level: "info", text: `${file.name} is stored in this browser.` });
    } catch (error) {
      const text = `${file.name} is open, but will not be kept after a reload: ${whyNotStored(error)}.`;
      notify({ level: "warning", text });
    }
  }

  async removePrivate(): Promise<void> {
    for (const [key, file] of this.unstored) if (file.isPrivate) this.unstored.delete(key);
    await this.store.removeWhere((file) => file.isPrivate === true).catch(() => undefined);
  }

  async remove(key: string): Promise<void> {
    this.unstored.delete(key);
    await this.store.remove(key);
  }
}

export async function haveSameBytes(a: Blob, b: Blob): Promise<boolean> {
  if (a.size !== b.size) return false;
  const piece = async (blob: Blob, start: number): Promise<Uint8Array> =>
    readBytes(blob, start, start + COMPARED_AT_ONCE);
  try {
    for (let start = 0; start < a.size; start += COMPARED_AT_ONCE) {
      if (!sameBytes(await piece(a, start), await piece(b, start))) return false;
    }
    return true;
  } catch {
    // The earlier file has since changed on disk.
    return false;
  }
}

export function couldNotOpen(name: string, error: unknown): Notice {
  return { level: "error", text: `Could not open ${name}. ${messageOf(error)}` };
}
