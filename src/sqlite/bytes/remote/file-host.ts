import { sleep } from "../../../common/sleep";
import {
  compareVersions,
  fileHasChanged,
  sameBytes,
  totalInContentRange,
  versionOf,
  type HttpVersion,
} from "../http-version";
import { rangeHeader, type Host } from "./host";
import type { Piece, Span } from "./pieces";
import { blockFor, delayAfter, getBlocking, getUncached, type RangeResponse } from "./requests";
import type { Traffic } from "./surroundings";

/** One version of a file on a host that serves ranges. */
export interface RemoteFile {
  url: string;
  size: number;
  version: HttpVersion;
  /** The file's first bytes, which hold a counter that each write changes. */
  head: Uint8Array;
  headers?: Record<string, string>;
}

/** Reads one version of a remote file, and fails for good once it sees another. */
export class FileHost implements Host {
  readonly leewayBytes = 0;
  private hasChanged = false;
  /** How many reads have come without proof of their version, and how many of those have had it since. */
  private doubted = 0;
  private cleared = 0;
  private clearing: Promise<void> | undefined;

  constructor(
    private readonly file: RemoteFile,
    private readonly traffic: Traffic,
  ) {}

  requestsFor(spans: Span[]): Span[] {
    return spans;
  }

  async get(span: Span, signal?: AbortSignal): Promise<Piece> {
    const response = await this.ask(span, signal);
    if (compareVersions(this.file.version, versionOf(response.header)) !== "same") this.doubted++;
    return { start: span.start, bytes: response.bytes };
  }

  getBlocking(span: Span): Piece {
    const { url, headers } = this.file;
    this.assertUnchanged();
    // Chromium's cache, which this cannot go round, joins new bytes to old headers when a host ignores If-Range.
    this.doubted++;
    for (let attempt = 0; ; attempt++) {
      const response = getBlocking(url, { ...headers, ...rangeHeader(span) });
      this.traffic.received(response.bytes.length);
      const delay = delayAfter(url, response, attempt);
      if (delay === undefined) return { start: span.start, bytes: this.checked(response, span).bytes };
      blockFor(delay);
    }
  }

  async verify(): Promise<void> {
    for (const { doubted } = this; this.cleared < doubted;)
      await (this.clearing ??= this.traffic
        .awaiting(this.clear())
        .finally(() => (this.clearing = undefined)));
    this.assertUnchanged();
  }

  private async clear(): Promise<void> {
    const { doubted, file } = this;
    const { bytes } = await this.ask({ start: 0, end: file.head.length });
    this.hasChanged ||= !sameBytes(bytes, file.head);
    this.cleared = doubted;
  }

  private async ask(span: Span, signal?: AbortSignal): Promise<RangeResponse> {
    const { url } = this.file;
    const headers = { ...this.file.headers, ...rangeHeader(span) };
    const onBytes = (bytes: number): void => this.traffic.received(bytes);
    for (let attempt = 0; ; attempt++) {
      this.assertUnchanged();
      const response = await getUncached(url, { headers, signal, onBytes });
      const delay = delayAfter(url, response, attempt);
      if (delay === undefined) return this.checked(response, span);
      await sleep(delay);
    }
  }

  private checked(response: RangeResponse, { start, end }: Span): RangeResponse {
    const { status, bytes, header } = response;
    const { size, version } = this.file;
    const total = totalInContentRange(header("content-range")) ?? size;
    const fits = status !== 416 && bytes.length === end - start && total === size;
    this.hasChanged ||= !fits || compareVersions(version, versionOf(header)) === "different";
    this.assertUnchanged();
    return response;
  }

  private assertUnchanged(): void {
    if (this.hasChanged) throw fileHasChanged(this.file.url);
  }
}
