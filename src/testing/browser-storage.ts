import { performChanges } from "../core/write/perform";
import { importFiles } from "../importers/import-files";
import { importOnto } from "../importers/onto";
import { parseAddress } from "../sources/address";
import type { RunImport } from "../sources/dataset/reading";
import { takeDrop } from "../sources/files/dropped";
import { Library, type Reporter } from "../sources/files/library";
import { WorkingCopies } from "../sources/files/working-copies";
import { openAddress, type Opened } from "../sources/open-address";
import { shownOf, type OpenDatabase } from "../sources/open-database";
import type { ByteSource } from "../sqlite/bytes/byte-source";
import { FileStore } from "../storage/files";
import type { Records, RecordStore } from "../storage/records";
import { bytesSource, connect, engines } from "./databases";
import { TestInstance } from "./instances";

const BASE = "https://example.test/";

const bytesOf = async (blob: Blob): Promise<Uint8Array<ArrayBuffer>> =>
  new Uint8Array(await blob.arrayBuffer());
const sourceOf = async (blob: Blob): Promise<ByteSource> => bytesSource(await bytesOf(blob));

/** IndexedDB, as far as the files go. */
export class MemoryRecords implements RecordStore {
  records: Records = new Map();
  writtenBytes = 0;
  /** Fails every change after so many more, as a full quota or a closed tab would. */
  changesLeft = Infinity;

  get = (key: string): ReturnType<RecordStore["get"]> => Promise.resolve(this.records.get(key));
  all = (): Promise<Records> => Promise.resolve(new Map(this.records));

  async change(edit: (records: Records) => void): Promise<void> {
    await Promise.resolve();
    const after = new Map(this.records);
    edit(after);
    if (this.changesLeft-- <= 0) throw new DOMException("Full", "QuotaExceededError");
    for (const [key, record] of after)
      if (record !== this.records.get(key)) this.writtenBytes += (record as { blob?: Blob }).blob?.size ?? 0;
    this.records = after;
  }
}

/** A browser tab with no page: it drops files, opens addresses and writes, as the app would. */
export class TestTab {
  readonly library: Library;
  readonly copies: WorkingCopies;
  /** What the last opening said, and the files that it read. */
  notices: string[] = [];
  read: string[] = [];
  opened!: Opened;
  readonly reporter: Reporter = {
    signal: new AbortController().signal,
    progress() {},
    notice: ({ text }) => void this.notices.push(text),
  };

  constructor(storage: MemoryRecords) {
    this.library = new Library(new FileStore(storage));
    this.copies = new WorkingCopies(this.library, "test");
  }

  get database(): OpenDatabase {
    return this.opened.databases.at(-1)!;
  }

  /** Gives the file's part of an address. */
  async drop(
    name: string,
    content: string | Uint8Array<ArrayBuffer>,
    lastModified?: number,
  ): Promise<string> {
    const { files } = await takeDrop(
      [new File([content], name, { lastModified })],
      [],
      this.library,
      this.reporter,
    );
    return files[0]!.key.replace(":", "=");
  }

  async open(...parameters: string[]): Promise<this> {
    [this.notices, this.read] = [[], []];
    const { library, reporter, runImport } = this;
    const site = Promise.resolve({ config: {}, databases: [] });
    const context = { library, reporter, runImport, site, base: BASE, headersFor: () => undefined };
    this.opened = await openAddress(parseAddress(parameters.join("&"), BASE), context);
    for (const file of [
      ...this.opened.otherFiles,
      ...this.opened.databases.flatMap(({ file }) => file ?? []),
    ])
      await library.keep(file, reporter.notice);
    return this;
  }

  async write(...statements: string[]): Promise<void> {
    const { database } = this;
    const copy = await this.copies.change(database, async (blob) => {
      const { instance } = new TestInstance({ db: await bytesOf(blob) });
      const changes = statements.map((sql) => ({ sql }));
      return (await performChanges(engines, instance.database("db"), changes)).step;
    });
    database.copy = copy ?? database.copy;
  }

  /** Every value that a query gives, as text. */
  async values(sql: string): Promise<string> {
    const connection = connect(await bytesOf(shownOf(this.database)!.blob));
    const rows = await connection.all({ sql });
    connection.close();
    return rows.flat().join(" ");
  }

  private readonly runImport: RunImport = async (inputs, _signal, onProgress, onto) => {
    this.read.push(...inputs.map(({ fileName }) => fileName));
    if (!onto) return importFiles(inputs, engines, onProgress);
    const files = {
      database: await sourceOf(onto.database),
      takenIn: onto.takenIn && (await sourceOf(onto.takenIn)),
    };
    return importOnto({ ...onto, ...files }, inputs, engines, onProgress).catch(() => ({ reports: [] }));
  };
}
