import { sleep } from "../../common/sleep";
import { RequestError } from "../../core/errors";
import type { Step } from "../../core/write/draft";
import { OvertakenError, type StoredFile } from "../../storage/files";
import { isStorageFull, randomId, whyNotStored } from "../../storage/store";
import { refTo, sourcesOf } from "../../storage/stored-file";
import { shownOf, type OpenDatabase } from "../open-database";
import {
  contentsOf,
  hasChanges,
  settled,
  stateOf,
  versionOf,
  withEdit,
  withoutLastChange,
  type Version,
} from "./history";
import { newFile, STORED_UNASKED_BYTES, type Library } from "./library";

export type Edit = (current: Blob) => Promise<Step | undefined>;

const QUIET_MS = 1500;
/** An enrichment writes without a pause, and must not keep other work waiting for ever. */
const MOST_WAITS = 5;

const overtaken = (): RequestError =>
  new RequestError("Nothing was changed: another tab wrote first. Try again.", 409);

/** The visitor's changed databases. The source is never touched, and a copy goes only when they discard it. */
export class WorkingCopies {
  private queue: Promise<unknown> = Promise.resolve();
  private lastBusyAt = -Infinity;

  /** @param scope Names the site, among the origin's locks. */
  constructor(
    private readonly library: Library,
    private readonly scope: string,
  ) {}

  /** Edits the latest stored copy, whichever tab wrote it, and resolves with the new one once that is stored. */
  change(database: OpenDatabase, edit: Edit): Promise<StoredFile | undefined> {
    return this.onLatest(database, async (latest) => {
      const start = startingPoint(database, latest);
      await this.assertMayStore(database, start, latest);
      const step = await edit(start.blob);
      if (!step) return undefined;
      if (start.blob.size <= STORED_UNASKED_BYTES && !start.overCopy)
        await this.library.keep(start, () => {});
      return this.save(database, start, withEdit(versionOf(start), step), latest);
    });
  }

  /** Makes an import on top of the copy, which has read edited files again, the copy itself. It can be undone. */
  replaceEdits(database: OpenDatabase, reread: StoredFile): Promise<StoredFile> {
    return this.onLatest(database, async (latest) => {
      if (reread.overCopy !== latest?.revision) throw overtaken();
      await this.assertMayStore(database, reread, latest);
      return this.save(database, reread, versionOf(reread), latest);
    });
  }

  /** Takes back the last change that the tab shows. Resolves with undefined if that leaves no copy. */
  undo(database: OpenDatabase): Promise<StoredFile | undefined> {
    const seen = database.copy?.revision;
    return this.onLatest(database, async (latest) => {
      if (!latest || latest.revision !== seen) throw overtaken();
      const earlier = withoutLastChange(versionOf(latest));
      const sources = await Promise.all(sourcesOf(latest).map(({ key }) => this.library.get(key)));
      // With a source gone, the copy is all that is left of the data.
      if (hasChanges(earlier) || sources.includes(undefined))
        return this.save(database, latest, earlier, latest);
      return void (await this.library.remove(latest.key));
    });
  }

  /** Resolves once nothing has been written for a while, for work that a write would have to wait behind. */
  async whenQuiet(): Promise<void> {
    for (let waits = 0; waits < MOST_WAITS && performance.now() - this.lastBusyAt < QUIET_MS; waits++) {
      await sleep(QUIET_MS);
      await this.queue;
    }
  }

  async discard(copyKey: string): Promise<void> {
    await this.exclusively(copyKey, () => this.library.remove(copyKey));
  }

  private async assertMayStore(
    { source }: OpenDatabase,
    start: StoredFile,
    latest?: StoredFile,
  ): Promise<void> {
    if (!start.isPrivate || this.library.keepsPrivate || latest?.isPrivate) return;
    if (await this.library.store.get(start.key)) return;
    throw new RequestError(
      `A change would store ${source.name} on this device. Sign in again, and choose to keep private data here.`,
      409,
    );
  }

  private async save(
    { copyKey, source }: OpenDatabase,
    start: StoredFile,
    version: Version,
    latest: StoredFile | undefined,
  ): Promise<StoredFile> {
    const { store } = this.library;
    const { blob, layers } = settled(version);
    const copy: StoredFile = {
      ...newFile(copyKey, `${source.name}.db`, "copy", blob),
      ...contentsOf(version),
      layers,
      id: latest?.id ?? randomId(),
      baseRevision: latest?.baseRevision ?? start.revision,
      source: start.role === "database" ? refTo(start) : latest?.source,
      isPrivate: start.isPrivate,
    };
    if (latest?.isTabOnly) return store.holdForTab(copy);
    try {
      const stored = await store.replace(
        copy,
        new Map([[copyKey, latest?.revision], ...(start.takesIn ?? [])]),
      );
      if (layers === version.layers) return stored;
      store.forget(copyKey);
      return (await store.get(copyKey).catch(() => undefined)) ?? stored;
    } catch (error) {
      if (error instanceof OvertakenError) throw overtaken();
      // Safari's private windows store no Blob. Once a copy is stored, though, this tab's must not part from it.
      if (!latest && !isStorageFull(error)) return store.holdForTab(copy);
      throw new RequestError(
        `Nothing was changed: ${whyNotStored(error)}. Your earlier changes are safe.`,
        507,
      );
    }
  }

  private onLatest<T>({ copyKey }: OpenDatabase, work: (latest?: StoredFile) => Promise<T>): Promise<T> {
    return this.exclusively(copyKey, async () => work(await this.library.store.get(copyKey)));
  }

  private exclusively<T>(key: string, work: () => Promise<T>): Promise<T> {
    // A plain-HTTP site has no locks. There, the later of two tabs' writes is refused as it is stored.
    const locked = (): Promise<T> =>
      globalThis.navigator?.locks ? navigator.locks.request(`${this.scope}:${key}`, work) : work();
    const noteBusy = (): void => void (this.lastBusyAt = performance.now());
    noteBusy();
    const result = this.queue.then(locked).finally(noteBusy);
    this.queue = result.catch(() => undefined);
    return result;
  }
}

/** A write names rows as the tab shows them, so it must not land on another reading of the files. */
function startingPoint(database: OpenDatabase, latest: StoredFile | undefined): StoredFile {
  const { source, file } = database;
  const shown = shownOf(database) ?? latest;
  if (!shown || latest?.unstoredSource === "absent") {
    const way = shown ? "Drop it on this page" : 'Choose "Download all", or reload,';
    throw new RequestError(`${source.name} is not on this device. ${way} before changing it.`, 409);
  }
  const candidates = [latest, file?.overCopy === latest?.revision ? file : undefined];
  const start = candidates.find((one) => one && stateOf(one).reading === stateOf(shown).reading);
  if (start) return start;
  throw overtaken();
}
