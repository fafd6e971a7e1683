import type { ByteSource } from "../bytes/byte-source";
import type { EngineFile } from "../engines/mounted-file";
import {
  HEADER_BYTES,
  READ_VERSION_OFFSET,
  ROLLBACK_JOURNAL_VERSION,
  WRITE_VERSION_OFFSET,
} from "../file-format/header";
import { parseHeader } from "../file-format/parse-header";
import type { Patch, Run } from "./patch";
import { tidyRuns } from "./join-patches";
import { SegmentedFile } from "./segmented-file";

/** A database that SQLite can write although its source is only read: the pages that change are kept beside it. */
export class PatchedFile implements EngineFile {
  size: number;
  writes = 0;
  /** Why a read of the source failed. SQLite only learns of an I/O error. */
  failure: Error | undefined;
  private readonly pageSize: number;
  /** The source's length, less anything after its last page. */
  private readonly sourceSize: number;
  /** By where they start. */
  private readonly changed = new Map<number, Uint8Array<ArrayBuffer>>();
  private readonly added = new SegmentedFile();

  constructor(private readonly source: ByteSource) {
    const { pageSize, fileSize = source.size } = parseHeader(source.read(0, HEADER_BYTES));
    this.pageSize = pageSize!;
    this.size = this.sourceSize = fileSize - (fileSize % this.pageSize);
  }

  read(offset: number, length: number): Uint8Array | undefined {
    try {
      return this.bytes(offset, Math.min(offset + length, this.size));
    } catch (error) {
      this.failure ??= error as Error;
      return undefined;
    }
  }

  /** SQLite writes only whole pages. */
  write(offset: number, page: Uint8Array): boolean {
    if (page.length !== this.pageSize || offset % this.pageSize !== 0) return false;
    this.writes++;
    if (offset < this.sourceSize) this.changed.set(offset, page.slice());
    else this.added.write(page, offset - this.sourceSize);
    this.size = Math.max(this.size, offset + page.length);
    return true;
  }

  truncate(size: number): boolean {
    this.size = size;
    return true;
  }

  /** All that has been committed, or undefined if nothing was written. */
  toPatch(): Patch | undefined {
    if (this.writes === 0) return undefined;
    const { pageSize, sourceSize } = this;
    // sql.js does not say when it shortens a file, but the header does.
    const size = parseHeader(this.page(0)).fileSize ?? this.size;
    const runs = tidyRuns(
      [...this.changed.keys()].map((start): Run => [start, start + pageSize]),
      size,
    );
    const parts: BlobPart[] = [];
    for (const [start, end] of runs)
      for (let at = start; at < end; at += pageSize)
        parts.push(this.changed.get(at) ?? this.page(at).slice());
    if (size <= sourceSize) return { size, runs, blob: new Blob(parts) };
    const blob = new Blob([...parts, ...this.added.parts(size - sourceSize)]);
    return { size, runs: [...runs, [sourceSize, size]], blob };
  }

  private bytes(start: number, end: number): Uint8Array {
    const skipped = start % this.pageSize;
    const first = start - skipped;
    if (end <= start) return new Uint8Array();
    if (end - first <= this.pageSize) return this.page(first).subarray(skipped, end - first);
    const joined = new Uint8Array(end - first);
    for (let at = first; at < end; at += this.pageSize)
      joined.set(this.page(at).subarray(0, end - at), at - first);
    return joined.subarray(skipped);
  }

  private page(start: number): Uint8Array {
    const { pageSize, sourceSize } = this;
    if (start >= sourceSize) return this.added.read(start - sourceSize, start - sourceSize + pageSize);
    const changed = this.changed.get(start);
    if (changed) return changed;
    const page = this.source.read(start, pageSize);
    if (start > 0) return page;
    // There is no write-ahead log to look for, or to start.
    return new Uint8Array(page).fill(ROLLBACK_JOURNAL_VERSION, WRITE_VERSION_OFFSET, READ_VERSION_OFFSET + 1);
  }
}
