import type { Config } from "../core/config/schema";
import { withDefaults, type Settings } from "../core/config/settings";
import { parseAddress, type Address } from "../sources/address";
import { readSiteConfig } from "../sources/configs";
import { couldNotOpen, type Reporter } from "../sources/library";
import type { Notice, Progress } from "../sources/notices";
import { openAddress, type Opened } from "../sources/open-address";
import { messageOf } from "../sqlite/errors";
import type { StoredFile } from "../storage/files";
import { Backend } from "../worker/backend";
import { runImport } from "../worker/run-import";
import { Thread } from "../worker/thread";
import { library, SITE_BASE } from "./services";

/** A file up to this size is stored before it is shown, so that even an instant reload finds it. */
const STORED_FIRST_BYTES = 20e6;
/** A larger one is stored after the first rows, which it would otherwise slow. */
const STORE_DELAY_MS = 500;
const LEAST_MS_BETWEEN_REOPENINGS = 3000;

const NOTHING: Opened = { databases: [], otherFiles: [], config: {}, reports: [] };

/** What the address has open, and what the visitor should know about it. Fires `change`. */
class Session extends EventTarget {
  /** The query string that is open, or being opened. */
  search: string | undefined;
  opened = NOTHING;
  settings: Settings = withDefaults();
  /** Absent while the sources are being opened. */
  backend: Backend | undefined;
  /** Settles when the address's sources are open. It rejects when it named some and none opened. */
  ready: Promise<void> = Promise.resolve();
  progress: Progress | undefined;
  notices: Notice[] = [];
  fetchedBytes = 0;
  needsSecondEngine = false;
  siteConfig: Config = {};
  private readonly siteNotices: Notice[] = [];
  private readonly siteConfigRead = readSiteConfig(SITE_BASE.href, (notice) => this.siteNotices.push(notice));
  private work = new AbortController();
  private reopenedAt = -Infinity;

  get hasDatabases(): boolean {
    return this.opened.databases.length > 0 || (this.backend?.spec.memory ?? false);
  }

  get files(): StoredFile[] {
    return [...this.opened.databases.flatMap(({ file }) => file ?? []), ...this.opened.otherFiles];
  }

  /** Opens what the page's query string names. */
  open(notices: Notice[] = []): void {
    this.search = location.search;
    this.backend?.close();
    this.backend = undefined;
    this.notices = notices;
    this.fetchedBytes = 0;
    const opening = this.withProgress((reporter) =>
      this.openSources(parseAddress(location.search, SITE_BASE.href), reporter),
    );
    // Whoever waited for an address that has since been left waits for the new one.
    const ready: Promise<void> = opening.catch((error: unknown) =>
      this.ready === ready ? Promise.reject(error as Error) : this.ready,
    );
    this.ready = ready;
    ready.catch(() => undefined);
  }

  /** The workers, once the sources have opened or failed to. */
  async whenOpen(): Promise<Backend> {
    while (!this.backend) await this.ready.catch(() => undefined);
    return this.backend;
  }

  /** Runs slow work on files, in place of any that is running, with a progress bar and Cancel. */
  async withProgress<T>(work: (reporter: Reporter) => Promise<T>): Promise<T> {
    this.work.abort();
    const { signal } = (this.work = new AbortController());
    const show = (progress: Progress | undefined): void => {
      if (signal !== this.work.signal) return;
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

  cancel(): void {
    this.work.abort();
  }

  notify = (notice: Notice): void => {
    this.notices = [...this.notices.filter(({ text }) => text !== notice.text), notice];
    this.changed();
  };

  dismiss(notice: Notice): void {
    this.notices = this.notices.filter((other) => other !== notice);
    this.changed();
  }

  changed(): void {
    this.dispatchEvent(new Event("change"));
  }

  private async openSources(address: Address, reporter: Reporter): Promise<void> {
    const { search } = this;
    if (address.inputs.length > 0) Thread.warmUp();
    let opened: Opened;
    let backend: Backend | undefined;
    try {
      opened = await openAddress(address, { library, reporter, runImport, siteConfig: this.siteConfigRead });
      this.siteConfig = await this.siteConfigRead;
      this.siteNotices.forEach(reporter.notice);
      [opened, backend] = await this.startReadable(opened, address, reporter);
      await this.store(opened, true);
      reporter.signal.throwIfAborted();
    } catch (error) {
      backend?.close();
      if (search !== this.search || this.work.signal !== reporter.signal) throw error;
      const retry = { label: "Try again", run: () => this.open() };
      const text = reporter.signal.aborted
        ? "Opening was cancelled."
        : `Loupe could not start: ${messageOf(error)}`;
      this.notify({ level: reporter.signal.aborted ? "info" : "error", text, action: retry });
      [opened, backend] = [NOTHING, this.start(NOTHING, address)];
    }
    this.opened = opened;
    this.settings = withDefaults(opened.config.settings);
    this.backend = backend;
    this.changed();
    await this.store(opened, false);
    const wanted = address.inputs.some((input) => input.kind === "dropped" || !input.isConfig);
    if (wanted && !this.hasDatabases) {
      const causes = [
        ...this.notices.map(({ text }) => text),
        ...opened.reports.flatMap(({ error }) => error ?? []),
      ];
      throw new Error(causes.join(" ") || "No database was opened.");
    }
  }

  /** Starts the workers without any database whose schema cannot be read. */
  private async startReadable(
    opened: Opened,
    address: Address,
    reporter: Reporter,
  ): Promise<[Opened, Backend]> {
    const backend = this.start(opened, address);
    if (opened.databases.length === 0) return [opened, backend];
    const { value: checkup, problem } = await backend.call("rows", "check", [], { signal: reporter.signal });
    if (checkup) this.needsSecondEngine = checkup.needsSecondEngine;
    if (checkup?.problems.size === 0) return [opened, backend];
    backend.close();
    if (!checkup) throw new Error(problem.message);
    const databases = opened.databases.filter(({ source, file }) => {
      const unreadable = checkup.problems.get(source.name);
      if (unreadable) reporter.notice(couldNotOpen(file?.name ?? source.path, unreadable.message));
      return !unreadable;
    });
    return [{ ...opened, databases }, this.start({ ...opened, databases }, address)];
  }

  private start({ databases, config }: Opened, { memory }: Address): Backend {
    const onFetched = (bytes: number): void => {
      this.fetchedBytes += bytes;
      this.changed();
    };
    const spec = { databases: databases.map(({ source }) => source), config, memory };
    return new Backend(spec, { onFetched, onChanged: () => this.reopenChanged() });
  }

  private reopenChanged(): void {
    if (performance.now() - this.reopenedAt < LEAST_MS_BETWEEN_REOPENINGS) return;
    this.reopenedAt = performance.now();
    this.open([
      { level: "info", text: "The file changed on its host while it was open. This is the new version." },
    ]);
  }

  /** @param droppedOnly The files that exist nowhere else, which go first. */
  private async store({ databases, otherFiles, reports }: Opened, droppedOnly: boolean): Promise<void> {
    const wasRefused = (file: StoredFile): boolean =>
      file.role === "data" && reports.every(({ fileName, error }) => fileName !== file.name || error);
    for (const file of [...otherFiles, ...databases.flatMap((database) => database.file ?? [])]) {
      if (wasRefused(file) || (droppedOnly && !file.key.startsWith("file:"))) continue;
      if (file.blob.size <= STORED_FIRST_BYTES) await library.keep(file, this.notify);
      else if (!droppedOnly) setTimeout(() => void library.keep(file, this.notify), STORE_DELAY_MS);
    }
  }
}

export const session = new Session();
