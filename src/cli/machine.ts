import {
  closeSync,
  copyFileSync,
  chmodSync,
  fstatSync,
  ftruncateSync,
  openSync,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import type { Draft, Workshop, Writer } from "../publishing/workshop";
import { BlockCache, type ByteSource } from "../sqlite/bytes/byte-source";
import { WRITE_VERSION_OFFSET } from "../sqlite/file-format/header";
import { fileBlob, readAt } from "./inputs/file-blob";
import { engines } from "./package-files";
import { temporaryPath } from "./scratch";
import { progress, say, warn, warnOfDifference } from "./terminal";

const CACHE = { blockBytes: 64 * 1024, maxReadAheadBytes: 1024 ** 2, capacityBytes: 16 * 1024 ** 2 };

/** Reads a file in place. It stays open until the command ends. */
function fileSource(path: string): ByteSource {
  const descriptor = openSync(path, "r");
  return new BlockCache(
    { size: fstatSync(descriptor).size, read: (offset, length) => readAt(descriptor, offset, length) },
    CACHE,
  );
}

class WritableFile implements Draft {
  readonly descriptor: number;

  constructor(
    readonly path: string,
    flags: string,
  ) {
    this.descriptor = openSync(path, flags);
  }

  get size(): number {
    return fstatSync(this.descriptor).size;
  }

  read(offset: number, length: number): Uint8Array | undefined {
    return unlessFailed(() => readAt(this.descriptor, offset, length));
  }

  write(offset: number, bytes: Uint8Array): boolean {
    return unlessFailed(() => writeSync(this.descriptor, bytes, 0, bytes.length, offset)) === bytes.length;
  }

  truncate(size: number): boolean {
    return unlessFailed(() => (ftruncateSync(this.descriptor, size), true)) ?? false;
  }

  finish(): string {
    closeSync(this.descriptor);
    return this.path;
  }
}

function unlessFailed<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const writer: Writer = {
  sizeOf: (path) => statSync(path).size,
  source: fileSource,
  blob: fileBlob,
  read(path, offset, length) {
    const descriptor = openSync(path, "r");
    try {
      return readAt(descriptor, offset, length);
    } finally {
      closeSync(descriptor);
    }
  },
  save(content) {
    const path = temporaryPath();
    writeFileSync(path, content);
    return path;
  },
  draft(database) {
    const path = temporaryPath();
    if (database === undefined) return new WritableFile(path, "w+");
    copyFileSync(database, path);
    chmodSync(path, 0o600);
    const file = new WritableFile(path, "r+");
    file.write(WRITE_VERSION_OFFSET, Uint8Array.of(1, 1));
    return file;
  },
};

/** Makes sites on this machine's disk, and reports to the terminal. */
export const machine: Workshop = {
  writer,
  log: { progress, say, warn, warnOfDifference },
  get engines() {
    return engines();
  },
};
