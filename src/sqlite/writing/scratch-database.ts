import type { Engine, WritableHandle } from "../engines/engine";
import type { Pointer } from "../engines/heap";
import type { Engines } from "../engines/engines";
import { SqliteError } from "../errors";
import { Handle } from "../statements/handle";
import { withRoomToGrow } from "../engines/sqljs-lazy-file";
import type { Row, SqlValue } from "../values";

const SQLITE_FULL = 13;
const USER_VERSION_OFFSET = 60;

/** Whether a write failed because the database reached its greatest size. */
export function isFull(error: unknown): boolean {
  return error instanceof SqliteError && error.code === SQLITE_FULL;
}

/** A database that is being built in memory. */
export class ScratchDatabase {
  handle!: Handle;
  private writable!: WritableHandle;
  private room: Uint8Array<ArrayBuffer> | undefined;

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

  /**
   * Sets memory aside for the file to grow into. sql.js otherwise copies the whole file each time that it
   * grows by an eighth.
   */
  reserve(extraBytes: number): void {
    // An empty file would be ignored, so make SQLite write its first page.
    if (this.all("pragma page_count")[0]![0] === 0n) this.handle.exec("pragma user_version = 0");
    const contents = this.serialize();
    const room = new Uint8Array(
      Math.max(contents.length, Math.min(contents.length + extraBytes, this.maxBytes)),
    );
    room.set(contents);
    this.reopen(this.handle.engine, withRoomToGrow(contents, room));
    this.room = room;
  }

  all(sql: string, ...params: SqlValue[]): Row[] {
    const statement = this.handle.prepare(sql);
    try {
      params.forEach((value, i) => statement.bind(i + 1, value));
      const rows: Row[] = [];
      while (statement.step()) rows.push(statement.row());
      return rows;
    } finally {
      statement.finalize();
    }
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

  /** The finished file. While it lies in the room that was reserved, it is copied once and not twice. */
  toBlob(): Blob {
    const pragma = (name: string): number => Number(this.all(`pragma ${name}`)[0]![0]);
    let bytes: Uint8Array<ArrayBuffer> | undefined;
    if (this.room) {
      // The engine may have moved the file since, so see whether a write shows there.
      const version = pragma("user_version");
      this.handle.exec(`pragma user_version = ${version ^ 1}`);
      const isInRoom = new DataView(this.room.buffer).getInt32(USER_VERSION_OFFSET) === (version ^ 1);
      this.handle.exec(`pragma user_version = ${version}`);
      if (isInRoom) bytes = this.room.subarray(0, pragma("page_count") * pragma("page_size"));
    }
    return new Blob([bytes ?? this.serialize()], { type: "application/vnd.sqlite3" });
  }

  close(): void {
    this.room = undefined;
    this.writable.close();
  }

  private open(engine: Engine, contents?: Uint8Array): void {
    this.writable = engine.openWritable(contents?.length ? contents : undefined);
    this.handle = new Handle(engine, this.writable.db);
    const maxPages = Math.floor(this.maxBytes / Number(this.all("pragma page_size")[0]![0]));
    this.handle.exec(
      `pragma journal_mode = memory; pragma synchronous = off; pragma max_page_count = ${maxPages}`,
    );
  }
}
