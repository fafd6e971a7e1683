import { BlockCache, type ByteSource } from "./byte-source";
import { SourceError } from "./errors";
import {
  compareVersions,
  isWorthRetrying,
  RETRY_DELAYS_MS,
  retryDelay,
  sameBytes,
  totalInContentRange,
  versionOf,
  type HttpVersion,
} from "./http-version";

export const REMOTE_CACHE = {
  blockBytes: 16 * 1024,
  maxReadAheadBytes: 2 * 1024 ** 2,
  capacityBytes: 64 * 1024 ** 2,
};
const REQUEST_TIMEOUT_MS = 30_000;

/** One version of a file on a host that serves ranges. */
export interface RemoteFile {
  url: string;
  size: number;
  version: HttpVersion;
  /** The file's first bytes. A database's hold a counter that each write changes. */
  head: Uint8Array;
  headers?: Record<string, string>;
}

export interface RangeResponse {
  /** 0 when the connection failed. */
  status: number;
  header(name: string): string | undefined;
  bytes: Uint8Array;
}

export interface Transport {
  get(url: string, headers: Record<string, string>): RangeResponse;
  wait(ms: number): void;
}

/** SQLite cannot await, so these block. That is allowed only in a worker. */
export const BLOCKING_TRANSPORT: Transport = {
  get(url, headers) {
    const request = new XMLHttpRequest();
    request.open("GET", url, false);
    request.responseType = "arraybuffer";
    request.timeout = REQUEST_TIMEOUT_MS;
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    try {
      request.send();
    } catch {
      return { status: 0, header: () => undefined, bytes: new Uint8Array() };
    }
    // Asking for a hidden header by name would log an error each time.
    const lines = request.getAllResponseHeaders().split("\r\n");
    const header = (name: string): string | undefined =>
      lines
        .find((line) => line.toLowerCase().startsWith(`${name}:`))
        ?.slice(name.length + 1)
        .trim();
    return {
      status: request.status,
      header,
      bytes: new Uint8Array((request.response as ArrayBuffer | null) ?? []),
    };
  },
  wait(ms) {
    // Atomics.wait needs a SharedArrayBuffer, which a static host's headers do not allow.
    for (const until = performance.now() + ms; performance.now() < until;);
  },
};

/** Reads one version of a remote file, and fails for good once it sees another. */
export class RangeReader implements ByteSource {
  readonly remote = true;
  readonly size: number;
  private hasChanged = false;
  private hasUnprovenReads = false;

  constructor(
    private readonly file: RemoteFile,
    private readonly onFetched: (bytes: number) => void,
    private readonly transport = BLOCKING_TRANSPORT,
  ) {
    this.size = file.size;
  }

  read(offset: number, length: number): Uint8Array {
    if (!this.hasChanged) {
      const response = this.request(offset, length);
      const likeness = compareVersions(
        this.file.version,
        versionOf((name) => response.header(name)),
      );
      const total = totalInContentRange(response.header("content-range")) ?? this.size;
      const isWhole = response.status === 200 && length === this.size;
      const fits =
        (response.status === 206 || isWhole) && response.bytes.length === length && total === this.size;
      this.hasChanged = likeness === "different" || !fits;
      this.hasUnprovenReads ||= likeness === "unproven";
      if (!this.hasChanged) return response.bytes;
    }
    throw this.changedError();
  }

  verify(): void {
    if (this.hasUnprovenReads && !this.hasChanged) {
      const { head } = this.file;
      this.hasChanged = !sameBytes(this.read(0, head.length), head);
      this.hasUnprovenReads = false;
    }
    if (this.hasChanged) throw this.changedError();
  }

  private changedError(): SourceError {
    return new SourceError(
      `${this.file.url} changed while it was being read. Reload to read the new version.`,
      true,
    );
  }

  private request(offset: number, length: number): RangeResponse {
    const { url, headers } = this.file;
    for (let attempt = 0; ; attempt++) {
      const response = this.transport.get(url, {
        ...headers,
        range: `bytes=${offset}-${offset + length - 1}`,
      });
      const { status, bytes } = response;
      this.onFetched(bytes.length);
      const wasCutOff =
        status === 0 || (status === 206 && bytes.length < Number(response.header("content-length")));
      if (!wasCutOff && [200, 206, 416].includes(status)) return response;
      if (attempt === RETRY_DELAYS_MS.length || !(wasCutOff || isWorthRetrying(status))) {
        const cause = wasCutOff ? "the connection failed" : `the server answered ${status}`;
        throw new SourceError(`Part of ${url} could not be read: ${cause}. Try again in a moment.`);
      }
      this.transport.wait(retryDelay(attempt, response.header("retry-after")));
    }
  }
}

export function rangeSource(
  file: RemoteFile,
  onFetched: (bytes: number) => void,
  transport?: Transport,
): ByteSource {
  return new BlockCache(new RangeReader(file, onFetched, transport), REMOTE_CACHE);
}
