import { encodeColumn, encodeRowids } from "../columns/published/format";
import type { PublishedTable } from "../columns/published/published-source";
import { ColumnStore } from "../columns/store";
import { specOf } from "../core/analysis/store-filters";
import { storedTableFor } from "../core/analysis/stored-tables";
import { Instance } from "../core/databases/instance";
import type { HashedFile } from "../sqlite/bytes/remote/hashed-files";
import type { Host } from "../sqlite/bytes/remote/host";
import { joined, type Piece, type Span } from "../sqlite/bytes/remote/pieces";
import { RemoteSource } from "../sqlite/bytes/remote/remote-source";
import type { Shelf, Traffic } from "../sqlite/bytes/remote/surroundings";
import { engines } from "./databases";
import { EAGER_STORE, TestInstance } from "./instances";

export const NO_SHELF: Shelf = {
  piece: () => undefined,
  keepPieces() {},
  hasFile: () => false,
  file: () => Promise.resolve(undefined),
  keepFile() {},
};
export const UNREPORTED: Traffic = { received() {}, awaiting: (work) => work, blocking: (work) => work() };

/** A host in memory, which counts what is asked of it. */
export class CountingHost implements Host {
  readonly leewayBytes = 0;
  bytes = 0;
  /** Requests that are in flight together count once. */
  roundTrips = 0;
  delayMs = 0;
  private inFlight = 0;

  constructor(private readonly file: Uint8Array) {}

  requestsFor(spans: Span[]): Span[] {
    return spans;
  }

  async get(span: Span): Promise<Piece> {
    if (this.inFlight++ === 0) this.roundTrips++;
    await new Promise((resolve) => setTimeout(resolve, this.delayMs));
    this.inFlight--;
    return this.send(span);
  }

  getBlocking(span: Span): Piece {
    this.roundTrips++;
    for (const until = performance.now() + this.delayMs; performance.now() < until;);
    return this.send(span);
  }

  verify(): Promise<void> {
    return Promise.resolve();
  }

  private send({ start, end }: Span): Piece {
    this.bytes += end - start;
    return { start, bytes: this.file.slice(start, end) };
  }
}

/** The database `db` on a host, with or without published columns. */
export class RemoteInstance extends TestInstance {
  override readonly instance: Instance;
  readonly host: CountingHost;
  /** The published files, by column, and those of them that were read. */
  readonly files = new Map<string, Uint8Array>();
  readonly read = new Set<string>();
  readonly tables: Record<string, PublishedTable> = {};

  constructor(private readonly bytes: Uint8Array<ArrayBuffer>) {
    super({});
    this.host = new CountingHost(bytes);
    const source = new RemoteSource(bytes.length, this.host, NO_SHELF, UNREPORTED);
    const files = {
      read: ({ paths: [path] }: HashedFile) => (
        this.read.add(path!),
        Promise.resolve(this.files.get(path!)!)
      ),
      costOf: ({ paths: [path], bytes }: HashedFile) => (this.read.has(path!) ? 0 : bytes),
      prefetch() {},
    };
    const published = { tables: this.tables, files };
    this.instance = new Instance(engines, {
      files: [{ name: "db", path: "db", size: bytes.length, remote: true, source, published }],
      config: {},
      store: new ColumnStore(),
    });
  }

  async publish(name: string, leftOut: string[] = []): Promise<this> {
    const { instance } = new TestInstance({ db: this.bytes }, {}, { ...EAGER_STORE, stepRows: 10_000 });
    const database = instance.database("db");
    const table = await (await database.schema()).table(name);
    const stored = (await storedTableFor(instance, database, table))!;
    const specs = table.columns
      .filter((one) => !stored.isRowid(one.name) && !leftOut.includes(one.name))
      .map(specOf);
    const steps = stored.source.read(specs, Infinity);
    let step = await steps.next();
    while (!step.done) step = await steps.next();
    const { rowids, columns } = step.value;
    const write = (path: string, bytes: Uint8Array): HashedFile => (
      this.files.set(path, bytes),
      { paths: [path], bytes: bytes.length }
    );
    const written = [...columns].flatMap(([path, column]) =>
      column
        ? [[path, { ...write(path, joined(encodeColumn(column))), heldBytes: column.heldBytes }] as const]
        : [],
    );
    this.tables[name] = {
      rows: rowids!.count,
      byRowid: stored.spec.byRowid,
      firstRowid: rowids!.first,
      rowids: rowids!.list && write("rowids", encodeRowids(rowids!)),
      columns: Object.fromEntries(written),
    };
    return this;
  }
}
