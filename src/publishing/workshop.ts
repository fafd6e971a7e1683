import type { ByteSource } from "../sqlite/bytes/byte-source";
import type { Engines } from "../sqlite/engines/engines";
import type { EngineFile } from "../sqlite/engines/mounted-file";

/** A file that is being written. */
export interface Draft extends Required<EngineFile> {
  /** Ends the writing, and gives the file's path. */
  finish(): string;
}

/** Holds the files that a site is made from and of. A path means something only to the writer that gave it. */
export interface Writer {
  sizeOf(path: string): number;
  read(path: string, offset: number, length: number): Uint8Array<ArrayBuffer>;
  /** For many small reads. */
  source(path: string): ByteSource;
  blob(path: string): Promise<Blob>;
  /** Keeps some content in a new file, and gives its path. */
  save(content: string | Uint8Array): string;
  /** A file that is part of another, for a writer that can make one without a copy. */
  slice?(path: string, offset: number, length: number): string;
  /** An empty file, or a copy of a database with no write-ahead log to look for. */
  draft(database?: string): Draft;
}

export interface Log {
  progress(label: string, fraction?: number): void;
  say(text: string): void;
  warn(text: string): void;
  /** Warns of something in the site that will not work as written. */
  warnOfDifference(text: string): void;
}

/** All that making a site needs from where it runs: the `loupe` command, or a worker in the browser. */
export interface Workshop {
  readonly writer: Writer;
  readonly log: Log;
  readonly engines: Engines;
}

export function bytesOf(writer: Writer, path: string): Uint8Array<ArrayBuffer> {
  return writer.read(path, 0, writer.sizeOf(path));
}

export function textOf(writer: Writer, path: string): string {
  return new TextDecoder().decode(bytesOf(writer, path));
}

export function* piecesOf(
  writer: Writer,
  path: string,
  pieceBytes: number,
): Generator<Uint8Array<ArrayBuffer>> {
  const size = writer.sizeOf(path);
  for (let offset = 0; offset < size; offset += pieceBytes)
    yield writer.read(path, offset, Math.min(pieceBytes, size - offset));
}
