import type { Engine, WritableHandle } from "../engines/engine";
import type { Pointer } from "../engines/heap";
import type { Engines } from "../engines/engines";
import { SqliteError } from "../errors";
import { Handle } from "../statements/handle";
import type { EngineFile } from "../engines/mounted-file";
import type { Row, SqlValue } from "../values";
import { wholePatch, type Patch } from "./patch";
import type { PatchedFile } from "./patched-file";
import { SegmentedFile } from "./segmented-file";

const SQLITE_FULL = 13;

/** Whether a write failed because the database reached its greatest size. */
export function isFull(error: unknown): boolean {
  return error instanceof SqliteError && error.code === SQLITE_FULL;
}

/** A database that is being built in memory. */
export class ScratchDatabase {
  handle!: Handle;
  private writable!: WritableHandle;
  private file: SegmentedFile | PatchedFile | undefined;

  constructor(
    readonly engines: Engines,
    engine: Engine,
    private readonly maxBytes: number,
  ) {
    this.open(engine);
  }

  get pointer(): Pointer {
    return this.writable.db;
  }

  /** Replaces the contents, on a new connection that has no settings left from the old one. */
  reopen(engine: Engine, contents: Uint8Array): void {
    this.close();
    this.open(engine, contents);
  }

  /** For a file that may grow large. sql.js otherwise copies all of it each time that it grows by an eighth. */
  holdInSegments(): void {
    if (this.ownFile()) return;
    // An empty file would be ignored, so make SQLite write its first page.
    if (this.pragma("page_count") === 0) this.handle.exec("pragma user_version = 0");
    const contents = this.serialize();
    const file = new SegmentedFile();
    file.write(contents, 0);
    this.keepIn(file, {
      size: contents.length,
      read: (offset, length) => file.read(offset, offset + length),
      write: (offset, bytes) => (file.write(bytes, offset), true),
    });
  }

  /** Replaces the contents with an existing database, which is not copied. */
  continueFrom(file: PatchedFile): void {
    this.keepIn(file, file);
  }

  all(sql: string, ...params: SqlValue[]): Row[] {
    return this.handle.all(sql, ...params);
  }

  /** Undoes `work` if it fails. Transactions may nest. */
  async transaction(work: () => Promise<void> | void): Promise<void> {
    this.handle.exec("savepoint work");
    try {
      await work();
      this.handle.exec("release work");
    } catch (error) {
      try {
        this.handle.exec("rollback to work; release work");
      } catch {
        // After some errors, such as a full database, SQLite has already rolled back.
      }
      throw error;
    }
  }

  serialize(): Uint8Array<ArrayBuffer> {
    return this.writable.serialize();
  }

  toBlob(): Blob {
    const size = this.pragma("page_count") * this.pragma("page_size");
    const file = this.ownFile();
    const parts = file instanceof SegmentedFile ? file.parts(size) : [this.serialize()];
    return new Blob(parts, { type: "application/vnd.sqlite3" });
  }

  /** What has changed since `continueFrom`. */
  toPatch(): Patch {
    const file = this.ownFile();
    return file && "toPatch" in file ? file.toPatch()! : wholePatch(this.toBlob());
  }

  close(): void {
    this.file = undefined;
    this.writable.close();
  }

  /** SQLite's own build cannot hand over a file that it does not hold, so there it stays in memory. */
  private keepIn(file: SegmentedFile | PatchedFile, asSeen: EngineFile): void {
    const { engine } = this.handle;
    if (!engine.openOver) return;
    this.close();
    this.use(engine, engine.openOver(asSeen));
    this.file = file;
  }

  /** The engine moves a file that shrinks, so see whether a write arrives. */
  private ownFile(): SegmentedFile | PatchedFile | undefined {
    const { file } = this;
    if (!file) return undefined;
    const [version, before] = [this.pragma("user_version"), file.writes];
    this.handle.exec(`pragma user_version = ${version}`);
    return file.writes > before ? file : undefined;
  }

  private pragma(name: string): number {
    return Number(this.all(`pragma ${name}`)[0]![0]);
  }

  private open(engine: Engine, contents?: Uint8Array): void {
    this.use(engine, engine.openWritable(contents?.length ? contents : undefined));
  }

  private use(engine: Engine, writable: WritableHandle): void {
    this.writable = writable;
    this.handle = new Handle(engine, this.writable.db);
    const maxPages = Math.floor(this.maxBytes / this.pragma("page_size"));
    this.handle.exec(
      `pragma journal_mode = memory; pragma synchronous = off; pragma max_page_count = ${maxPages}`,
    );
  }
}
