import {
  closeSync,
  copyFileSync,
  chmodSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { BlockCache, type ByteSource } from "../sqlite/bytes/byte-source";
import { Handle } from "../sqlite/statements/handle";
import { HEADER_BYTES, isUtf16, WRITE_VERSION_OFFSET } from "../sqlite/file-format/header";
import { Connection } from "../sqlite/connection";
import { utf8Copy } from "../sqlite/foreign/utf8-copy";
import type { EngineFile } from "../sqlite/engines/mounted-file";
import type { Row } from "../sqlite/values";
import { engines } from "./package-files";
import { temporaryPath } from "./scratch";

const CACHE = { blockBytes: 64 * 1024, maxReadAheadBytes: 1024 ** 2, capacityBytes: 16 * 1024 ** 2 };

export function readAt(descriptor: number, offset: number, length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, offset));
}

/** Reads a file in place. It stays open until the command ends. */
export function fileSource(path: string): ByteSource {
  const descriptor = openSync(path, "r");
  return new BlockCache(
    { size: fstatSync(descriptor).size, read: (offset, length) => readAt(descriptor, offset, length) },
    CACHE,
  );
}

export function* piecesOf(path: string, pieceBytes: number): Generator<Uint8Array<ArrayBuffer>> {
  const descriptor = openSync(path, "r");
  try {
    const { size } = fstatSync(descriptor);
    for (let offset = 0; offset < size; offset += pieceBytes)
      yield readAt(descriptor, offset, Math.min(pieceBytes, size - offset));
  } finally {
    closeSync(descriptor);
  }
}

class WritableFile implements EngineFile {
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
}

function unlessFailed<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export interface DiskDatabase {
  exec(sql: string): void;
  all(sql: string): Row[];
  /** Rebuilds it into a new file that has no free pages and no trace of what was deleted. Returns that file's path. */
  compact(): string;
}

/** The path of a database that `editCopy` can take: itself, or a copy if it is in UTF-16. */
export async function inUtf8(original: string): Promise<string> {
  const source = fileSource(original);
  if (!isUtf16(source.read(0, HEADER_BYTES))) return original;
  const reader = new Connection(engines(), { main: source });
  const path = temporaryPath();
  writeFileSync(path, await utf8Copy(await engines().primary, reader).finally(() => reader.close()));
  return path;
}

/** Edits a temporary copy of a database on disk, whatever its size. Returns the copy's path and the edit's result. */
export async function editCopy<T>(
  original: string,
  edit: (database: DiskDatabase) => T,
): Promise<[path: string, result: T]> {
  const engine = await engines().secondary;
  const files: WritableFile[] = [];
  const mount = (path: string, flags: string): string => {
    files.push(new WritableFile(path, flags), new WritableFile(temporaryPath(), "w+"));
    return engine.mount(files.at(-2)!, files.at(-1));
  };
  const path = temporaryPath();
  copyFileSync(original, path);
  chmodSync(path, 0o600);
  const mounted = mount(path, "r+");
  files[0]!.write(WRITE_VERSION_OFFSET, Uint8Array.of(1, 1));
  const db = engine.open(mounted);
  const handle = new Handle(engine, db);
  const all = (sql: string): Row[] => {
    const statement = handle.prepare(sql);
    const rows: Row[] = [];
    try {
      while (statement.step()) rows.push(statement.row());
      return rows;
    } finally {
      statement.finalize();
    }
  };
  const compact = (): string => {
    const target = temporaryPath();
    handle.exec(`vacuum into '${mount(target, "w+")}'`);
    return target;
  };
  try {
    handle.exec("pragma journal_mode = off");
    return [path, edit({ exec: (sql) => handle.exec(sql), all, compact })];
  } finally {
    engine.api.close_v2(db);
    for (const { descriptor } of files) closeSync(descriptor);
  }
}
