import { RequestError } from "../../core/errors";
import { MAX_WRITABLE_BYTES } from "../../core/write/limits";
import { OvertakenError, type StoredFile } from "../../storage/files";
import { isStorageFull, randomId, whyNotStored } from "../../storage/store";
import { newFile, type Library } from "./library";
import { formatBytes } from "../notices";
import type { OpenDatabase } from "../open-database";

export type Edit = (current: Blob) => Promise<Blob | undefined>;

/** The visitor's changed databases. The source is never touched, and a copy goes only when they discard it. */
export class WorkingCopies {
  private queue: Promise<unknown> = Promise.resolve();

  /** @param scope Names the site, among the origin's locks. */
  constructor(
    private readonly library: Library,
    private readonly scope: string,
  ) {}

  /** Edits the latest stored copy, whichever tab wrote it, and resolves with the new one once that is stored. */
  change({ source, file, copyKey }: OpenDatabase, edit: Edit): Promise<StoredFile | undefined> {
    return this.exclusively(copyKey, async () => {
      const latest = await this.library.store.get(copyKey);
      const start = latest ?? file;
      const size = start?.blob.size ?? ("remote" in source ? source.remote.size : 0);
      if (size > MAX_WRITABLE_BYTES) {
        throw new RequestError(
          `${source.name} is ${formatBytes(size)}, and only a database of up to ${formatBytes(MAX_WRITABLE_BYTES)} can be changed in a browser. Download it and use sqlite3.`,
          413,
        );
      }
      if (!start)
        throw new RequestError(
          `${source.name} is not on this device. Choose "Download all", or reload, before changing it.`,
          409,
        );
      if (start.isPrivate && !this.library.keepsPrivate && !(await this.library.store.get(start.key))) {
        throw new RequestError(
          `A change would store ${source.name} on this device. Sign in again, and choose to keep private data here.`,
          409,
        );
      }
      const blob = await edit(start.blob);
      if (!blob) return undefined;
      const { baseRevision = start.revision, id = randomId() } = latest ?? {};
      const copy = {
        ...newFile(copyKey, `${source.name}.db`, "copy", blob),
        baseRevision,
        id,
        isPrivate: start.isPrivate,
      };
      return this.save(copy, latest);
    });
  }

  private async save(copy: StoredFile, latest: StoredFile | undefined): Promise<StoredFile> {
    const { store } = this.library;
    if (latest?.isTabOnly) return store.holdForTab(copy);
    try {
      await store.replace(copy, latest?.revision);
      return copy;
    } catch (error) {
      // Safari's private windows store no Blob. Once a copy is stored, though, this tab's must not part from it.
      if (latest || error instanceof OvertakenError || isStorageFull(error)) refuseUnstored(error);
      return store.holdForTab(copy);
    }
  }

  async discard(copyKey: string): Promise<void> {
    await this.exclusively(copyKey, () => this.library.remove(copyKey));
  }

  private exclusively<T>(key: string, work: () => Promise<T>): Promise<T> {
    // A plain-HTTP site has no locks. There, the later of two tabs' writes is refused as it is stored.
    const locked = (): Promise<T> =>
      navigator.locks ? navigator.locks.request(`${this.scope}:${key}`, work) : work();
    const result = this.queue.then(locked);
    this.queue = result.catch(() => undefined);
    return result;
  }
}

function refuseUnstored(error: unknown): never {
  if (error instanceof OvertakenError)
    throw new RequestError("Nothing was changed: another tab wrote first. Try again.", 409);
  throw new RequestError(`Nothing was changed: ${whyNotStored(error)}. Your earlier changes are safe.`, 507);
}
