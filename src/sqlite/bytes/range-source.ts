import { BlockCache, type ByteSource } from "./byte-source";
import { SourceError } from "../errors";
import {
  compareVersions,
  fileHasChanged,
  isWorthRetrying,
  meansAbsent,
  partIsGone,
  RETRY_DELAYS_MS,
  retryDelay,
  sameBytes,
  totalInContentRange,
  versionOf,
  type HttpVersion,
} from "./http-version";
import { blockFor, getBlocking, getUncached, type RangeResponse } from "./range-requests";

export const REMOTE_CACHE = {
  blockBytes: 16 * 1024,
  maxReadAheadBytes: 2 * 1024 ** 2,
  capacityBytes: 64 * 1024 ** 2,
};

/** One version of a file on a host that serves ranges. */
export interface RemoteFile {
  url: string;
  size: number;
  version: HttpVersion;
  /** The file's first bytes, which hold a counter that each write changes. Empty for a part. */
  head: Uint8Array;
  headers?: Record<string, string>;
}

/** A published file. Each part is named by its hash, so it never changes, though it may be taken away. */
export interface PartedFile {
  urls: string[];
  size: number;
  /** The size of every part but the last. */
  partBytes: number;
}

/** The last file that a host sent whole in answer to a range, so that it is not sent again for the next. */
let sentWhole: { reader: RangeReader; bytes: Uint8Array } | undefined;

/** Reads one version of a remote file, and fails for good once it sees another. */
export class RangeReader implements ByteSource {
  readonly remote = true;
  readonly size: number;
  private readonly isPart: boolean;
  private hasChanged = false;
  private bypassesCache: boolean;
  private hasUnverifiedReads = false;

  constructor(
    private readonly file: RemoteFile,
    private readonly onFetched: (bytes: number) => void,
  ) {
    this.size = file.size;
    this.isPart = file.head.length === 0;
    // Chromium adds If-Range from its own cache, and a host whose ETags change at each deploy then sends the
    // whole part. The header that prevents this would cost another origin a preflight.
    this.bypassesCache = this.isPart && new URL(file.url).origin === location.origin;
  }

  read(offset: number, length: number): Uint8Array {
    this.assertUnchanged();
    if (sentWhole?.reader === this) return sentWhole.bytes.slice(offset, offset + length);
    this.hasUnverifiedReads = !this.isPart;
    for (let attempt = 0; ; attempt++) {
      const headers = this.headersFor(offset, length);
      if (this.bypassesCache) headers["cache-control"] = "no-cache";
      const response = getBlocking(this.file.url, headers);
      // It may have been redirected to another origin, which refused the header.
      if (response.status === 0) this.bypassesCache = false;
      const isWhole = response.status === 200 && response.bytes.length === this.size;
      if (!this.accept(response, isWhole ? this.size : length, attempt)) continue;
      if (!isWhole) return response.bytes;
      sentWhole = { reader: this, bytes: response.bytes };
      return response.bytes.slice(offset, offset + length);
    }
  }

  /**
   * A range's own headers are not proof: they may be hidden, and Chromium's cache joins new bytes to old
   * headers when a host ignores If-Range. Only fetch() can go round that cache without a preflight.
   */
  async verify(): Promise<void> {
    const { url, head } = this.file;
    for (let attempt = 0; this.hasUnverifiedReads && !this.hasChanged; attempt++) {
      const response = await getUncached(url, this.headersFor(0, head.length));
      if (!this.accept(response, head.length, attempt)) continue;
      this.hasChanged = !sameBytes(response.bytes, head);
      this.hasUnverifiedReads = false;
    }
    this.assertUnchanged();
  }

  private headersFor(offset: number, length: number): Record<string, string> {
    return { ...this.file.headers, range: `bytes=${offset}-${offset + length - 1}` };
  }

  /** Returns false, having waited, when the request is worth making again. */
  private accept({ status, bytes, header }: RangeResponse, length: number, attempt: number): boolean {
    this.onFetched(bytes.length);
    const wasCutOff = status === 0 || (status === 206 && bytes.length < Number(header("content-length")));
    const isGone = status === 416 || (this.isPart && meansAbsent(status));
    if (wasCutOff || !(isGone || status === 200 || status === 206)) {
      if (attempt === RETRY_DELAYS_MS.length || !(wasCutOff || isWorthRetrying(status))) {
        const cause = wasCutOff ? "the connection failed" : `the server answered ${status}`;
        throw new SourceError(`Part of ${this.file.url} could not be read: ${cause}. Try again in a moment.`);
      }
      blockFor(retryDelay(attempt, header("retry-after")));
      return false;
    }
    const total = totalInContentRange(header("content-range")) ?? this.size;
    const fits = !isGone && bytes.length === length && total === this.size;
    this.hasChanged = !fits || compareVersions(this.file.version, versionOf(header)) === "different";
    this.assertUnchanged();
    return true;
  }

  private assertUnchanged(): void {
    if (!this.hasChanged) return;
    throw this.isPart ? partIsGone(this.file.url) : fileHasChanged(this.file.url);
  }
}

function partedReader({ urls, size, partBytes }: PartedFile, onFetched: (bytes: number) => void): ByteSource {
  const parts = urls.map((url, i) => {
    return new RangeReader(
      { url, size: Math.min(partBytes, size - i * partBytes), version: {}, head: new Uint8Array() },
      onFetched,
    );
  });
  const read = (offset: number, length: number): Uint8Array => {
    const joined = new Uint8Array(length);
    for (let filled = 0; filled < length;) {
      const at = offset + filled;
      const piece = parts[Math.floor(at / partBytes)]!.read(
        at % partBytes,
        Math.min(length - filled, partBytes - (at % partBytes)),
      );
      joined.set(piece, filled);
      filled += piece.length;
    }
    return joined;
  };
  return { size, remote: true, read };
}

export function rangeSource(file: RemoteFile | PartedFile, onFetched: (bytes: number) => void): ByteSource {
  return new BlockCache(
    "urls" in file ? partedReader(file, onFetched) : new RangeReader(file, onFetched),
    REMOTE_CACHE,
  );
}
