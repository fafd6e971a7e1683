import { sleep } from "../../../common/sleep";
import { partIsGone, totalInContentRange } from "../http-version";
import { assertNamedByHash, assertNamedByHashNow, isGone } from "./hashed-files";
import { rangeHeader, type Host } from "./host";
import type { Piece, Span } from "./pieces";
import { blockFor, delayAfter, getBlocking, getUncached, type RangeResponse } from "./requests";
import type { Traffic } from "./surroundings";

/** A published file. Each part is named by its hash, so it never changes, though it may be taken away. */
export interface Parts {
  urls: string[];
  size: number;
  /** The size of every part but the last. */
  partBytes: number;
}

const MOST_LEEWAY_BYTES = 2e6;
/** Some hosts drop any request that has a range. */
const FAILURES_BEFORE_ASKING_WHOLE = 2;

/** One request's progress. */
interface Asking {
  url: string;
  part: Span;
  /** Within the part. Undefined once the whole of it is asked for. */
  range: Span | undefined;
  failures: number;
}

/** Reads parts by range, or whole from a host that turns out to serve no ranges. */
export class PartsHost implements Host {
  private servesRanges: boolean | undefined;
  private findingOut: Promise<Piece> | undefined;
  /**
   * Chromium adds If-Range from its own cache, and a host whose ETags change at each deploy then sends the whole
   * part. The header that prevents this in a blocking request would cost another origin a preflight.
   */
  private mayBypassCache = true;

  constructor(
    private readonly parts: Parts,
    private readonly traffic: Traffic,
  ) {}

  get leewayBytes(): number {
    return this.servesRanges === false ? Math.min(this.parts.partBytes, MOST_LEEWAY_BYTES) : 0;
  }

  requestsFor(spans: Span[]): Span[] {
    const requests: Span[] = [];
    for (const { start, end } of spans)
      for (let at = start; at < end; at = requests.at(-1)!.end)
        requests.push({ start: at, end: Math.min(end, this.partAt(at).end) });
    if (this.servesRanges === false)
      return [...new Set(requests.map(({ start }) => this.partAt(start).start))].map((at) => this.partAt(at));
    // Each could bring a whole part, so one finds out first.
    return this.servesRanges ? requests : requests.slice(0, 1);
  }

  wholePartFor({ start }: Span): Span | undefined {
    return this.servesRanges ? undefined : this.partAt(start);
  }

  async get(request: Span, signal?: AbortSignal): Promise<Piece> {
    while (this.findingOut) await this.findingOut.catch(() => undefined);
    const getting = this.ask(request, signal);
    if (this.servesRanges !== undefined) return getting;
    return (this.findingOut = getting.finally(() => (this.findingOut = undefined)));
  }

  private async ask(request: Span, signal?: AbortSignal): Promise<Piece> {
    const onBytes = (bytes: number): void => this.traffic.received(bytes);
    for (const asking = this.begin(request); ;) {
      const { url, range } = asking;
      const headers = range && rangeHeader(range);
      const response = await getUncached(url, { headers, takesWhole: true, signal, onBytes });
      const result = this.take(asking, response);
      if (typeof result === "number") await sleep(result);
      else if (response.status === 206) return result;
      else return assertNamedByHash(url, result.bytes).then(() => result);
    }
  }

  getBlocking(request: Span): Piece {
    for (const asking = this.begin(request); ;) {
      const { url, range } = asking;
      const headers = range ? rangeHeader(range) : {};
      if (this.mayBypassCache && new URL(url).origin === location.origin)
        headers["cache-control"] = "no-cache";
      const response = getBlocking(url, headers);
      this.traffic.received(response.bytes.length);
      // It may have been redirected to another origin, which refused the header.
      if (response.status === 0) this.mayBypassCache = false;
      const result = this.take(asking, response);
      if (typeof result === "number") blockFor(result);
      else if (response.status === 206) return result;
      else return (assertNamedByHashNow(url, result.bytes), result);
    }
  }

  verify(): Promise<void> {
    return Promise.resolve();
  }

  private partAt(offset: number): Span {
    const { partBytes, size } = this.parts;
    const start = offset - (offset % partBytes);
    return { start, end: Math.min(start + partBytes, size) };
  }

  private begin({ start, end }: Span): Asking {
    const part = this.partAt(start);
    const range =
      this.servesRanges === false ? undefined : { start: start - part.start, end: end - part.start };
    return { url: this.parts.urls[part.start / this.parts.partBytes]!, part, range, failures: 0 };
  }

  /** The bytes, or how long to wait before asking again. */
  private take(asking: Asking, response: RangeResponse): Piece | number {
    const { url, part, range } = asking;
    const { status, bytes, header } = response;
    const size = part.end - part.start;
    if (isGone(response)) throw partIsGone(url);
    const delay = delayAfter(url, response, asking.failures);
    if (delay !== undefined) {
      if (++asking.failures >= FAILURES_BEFORE_ASKING_WHOLE && status === 0 && !this.servesRanges)
        asking.range = undefined;
      return delay;
    }
    if (status === 200 && bytes.length === size) {
      this.servesRanges ??= false;
      return { start: part.start, bytes };
    }
    if (!range) throw partIsGone(url);
    const total = totalInContentRange(header("content-range")) ?? size;
    if (status === 206 && bytes.length === range.end - range.start && total === size) {
      this.servesRanges = true;
      return { start: part.start + range.start, bytes };
    }
    // These may be ranges of the compressed file.
    asking.range = undefined;
    return 0;
  }
}
