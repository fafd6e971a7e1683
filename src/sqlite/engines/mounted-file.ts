import type { Budget } from "../budget";
import type { ByteSource } from "../bytes/byte-source";
import {
  HEADER_BYTES,
  READ_VERSION_OFFSET,
  ROLLBACK_JOURNAL_VERSION,
  WRITE_VERSION_OFFSET,
} from "../file-format/header";

/** SQLite will read, but never write, a file whose write version is above 2. */
const UNWRITABLE_VERSION = 3;

/** A file as an engine sees it. No method may throw, since that would unwind SQLite. */
export interface EngineFile {
  readonly size: number;
  /** Returns undefined when the read fails. */
  read(offset: number, length: number): Uint8Array | undefined;
  /** Each returns whether it worked. Only SQLite's own build truncates. */
  write?(offset: number, bytes: Uint8Array): boolean;
  truncate?(size: number): boolean;
}

/** A ByteSource as an engine sees it: read-only, with no write-ahead log to look for. */
export class MountedFile implements EngineFile {
  /** The budget of the statement that is running. */
  budget: Budget | undefined;
  /** Why the last read failed. An exception must not unwind SQLite, which only learns of an I/O error. */
  failure: Error | undefined;
  /** The start of a database with another schema, which is shown in this file's place while SQLite loads one. */
  disguise: Uint8Array | undefined;

  constructor(readonly source: ByteSource) {}

  get size(): number {
    return this.source.size;
  }

  get head(): Uint8Array {
    return this.source.read(0, HEADER_BYTES);
  }

  read(offset: number, length: number): Uint8Array | undefined {
    try {
      this.budget?.check();
      const disguised = this.disguise?.subarray(offset, offset + length);
      const bytes = disguised?.length ? disguised : this.source.read(offset, length, this.budget);
      return offset > READ_VERSION_OFFSET ? bytes : withVersionsReplaced(bytes, offset);
    } catch (error) {
      this.failure ??= error as Error;
      return undefined;
    }
  }
}

function withVersionsReplaced(bytes: Uint8Array, offset: number): Uint8Array {
  const copy = new Uint8Array(bytes);
  // A typed array ignores a write outside its bounds, as these are for a read of only a few bytes.
  copy[WRITE_VERSION_OFFSET - offset] = UNWRITABLE_VERSION;
  if (copy[READ_VERSION_OFFSET - offset] === 2) copy[READ_VERSION_OFFSET - offset] = ROLLBACK_JOURNAL_VERSION;
  return copy;
}
