import { withDefaults, type Settings } from "../../core/config/settings";
import type { Dispatcher } from "../../dispatch/dispatcher";
import type { Customisations } from "../../sources/config/customisations";
import type { Reporter } from "../../sources/files/library";
import type { Manifest } from "../../sources/published/manifest";
import type { Notice, Progress } from "../../sources/notices";
import type { Opened } from "../../sources/open-address";
import type { StoredFile } from "../../storage/files";
import type { Backend } from "../../worker/backend";

/** What opening an address comes to. */
export interface Running {
  opened: Opened;
  backend: Backend;
  dispatcher: Dispatcher;
  customisations: Customisations;
  manifest?: Manifest;
  needsSecondEngine: boolean;
}

export const NOTHING: Opened = { databases: [], otherFiles: [], config: {}, linkedConfigs: [], reports: [] };

/** What the address has open, and what the visitor should know. Fires `change`, and `data` after a write. */
class Session extends EventTarget {
  /** The query string that is open, or being opened. */
  search: string | undefined;
  /** The latest that was opened. It stays, for the page that is still in view, while another is opened. */
  running: Running | undefined;
  isOpening = false;
  settings: Settings = withDefaults();
  /** Settles when the address's sources are open. It rejects when it named some and none opened. */
  ready: Promise<void> = Promise.resolve();
  progress: Progress | undefined;
  notices: Notice[] = [];
  fetchedBytes = 0;
  private work = new AbortController();

  /** Absent while the sources are being opened. */
  get dispatcher(): Dispatcher | undefined {
    return this.isOpening ? undefined : this.running?.dispatcher;
  }

  get opened(): Opened {
    return this.running?.opened ?? NOTHING;
  }

  get hasDatabases(): boolean {
    return this.opened.databases.length > 0 || (this.running?.backend.spec.memory ?? false);
  }

  get files(): StoredFile[] {
    return [...this.opened.databases.flatMap(({ file }) => file ?? []), ...this.opened.otherFiles];
  }

  /** The site, once the sources have opened or failed to. */
  async whenOpen(): Promise<Dispatcher> {
    while (!this.dispatcher)
      await new Promise((changed) => this.addEventListener("change", changed, { once: true }));
    return this.dispatcher;
  }

  beginOpening(search: string, notices: Notice[]): void {
    [this.search, this.isOpening, this.notices, this.fetchedBytes] = [search, true, notices, 0];
  }

  awaitSources(opening: Promise<void>): void {
    // Whoever waited for an address that has since been left waits for the new one.
    const ready: Promise<void> = opening.catch((error: Error) =>
      this.ready === ready ? Promise.reject(error) : this.ready,
    );
    this.ready = ready;
    ready.catch(() => undefined);
  }

  countFetched(bytes: number): void {
    this.fetchedBytes += bytes;
    this.changed();
  }

  finishOpening(running: Running): void {
    this.running = running;
    this.settings = withDefaults(running.dispatcher.config.settings);
    this.isOpening = false;
    this.changed();
  }

  /** Runs slow work on files, in place of any that is running, with a progress bar and Cancel. */
  async withProgress<T>(work: (reporter: Reporter) => Promise<T>): Promise<T> {
    this.work.abort();
    const { signal } = (this.work = new AbortController());
    const show = (progress: Progress | undefined): void => {
      if (!this.isLatest(signal)) return;
      this.progress = progress;
      this.changed();
    };
    show(undefined);
    try {
      return await work({
        signal,
        progress: show,
        notice: (notice) => signal.aborted || this.notify(notice),
      });
    } finally {
      show(undefined);
    }
  }

  /** False once other work has taken its place, as against its being cancelled. */
  isLatest(signal: AbortSignal): boolean {
    return signal === this.work.signal;
  }

  cancel(): void {
    this.work.abort();
  }

  notify = (notice: Notice): void => {
    // A plugin that fails on every cell must not redraw the page for each.
    if (this.notices.some(({ text }) => text === notice.text)) return;
    this.notices = [...this.notices, notice];
    notice.lastsUntil?.addEventListener("abort", () => this.dismiss((other) => other === notice));
    this.changed();
  };

  dismiss(isUnwanted: (notice: Notice) => boolean | undefined): void {
    this.notices = this.notices.filter((notice) => !isUnwanted(notice));
    this.changed();
  }

  changed(): void {
    this.dispatchEvent(new Event("change"));
  }
}

/** Others read it, and change it only through its methods. */
export const session: Readonly<Session> = new Session();
