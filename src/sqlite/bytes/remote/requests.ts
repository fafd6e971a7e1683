import { SourceError } from "../../errors";
import { isWorthRetrying, RETRY_DELAYS_MS, retryDelay } from "../http-version";
import { joined } from "./pieces";

/** How long a host may be silent. */
const REQUEST_TIMEOUT_MS = 30_000;

export interface RangeResponse {
  /** 0 when the connection failed. */
  status: number;
  header: (name: string) => string | undefined;
  bytes: Uint8Array;
}

const FAILED: RangeResponse = { status: 0, header: () => undefined, bytes: new Uint8Array() };

/** SQLite cannot await, so this blocks. That is allowed only in a worker. */
export function getBlocking(url: string, headers: Record<string, string>): RangeResponse {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  request.responseType = "arraybuffer";
  request.timeout = REQUEST_TIMEOUT_MS;
  for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
  try {
    request.send();
  } catch {
    return FAILED;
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
}

export interface Asking {
  headers?: Record<string, string>;
  /** Anything but a range could be a whole file of any size, so it is read only if this says so. */
  takesWhole?: boolean;
  signal?: AbortSignal;
  onBytes(bytes: number): void;
}

/** Goes round the browser's cache, which would also make the ranges of one file wait for each other. */
export async function getUncached(url: string, asking: Asking): Promise<RangeResponse> {
  const { headers, takesWhole, signal, onBytes } = asking;
  const silence = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const heard = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => silence.abort(), REQUEST_TIMEOUT_MS);
  };
  try {
    heard();
    const response = await fetch(url, {
      headers,
      cache: "no-store",
      signal: AbortSignal.any([silence.signal, ...(signal ? [signal] : [])]),
    });
    const { status } = response;
    const reader = response.body?.getReader();
    const isWanted = status === 206 || (status === 200 && takesWhole);
    if (!isWanted) reader?.cancel().catch(() => undefined);
    const chunks: Uint8Array[] = [];
    while (isWanted && reader) {
      const { value } = await reader.read();
      if (!value) break;
      chunks.push(value);
      onBytes(value.length);
      heard();
    }
    return { status, header: (name) => response.headers.get(name) ?? undefined, bytes: joined(chunks) };
  } catch {
    signal?.throwIfAborted();
    return FAILED;
  } finally {
    clearTimeout(timer);
  }
}

/** The wait before a request that failed is made again. Undefined if it did not fail, and throws if it is no use. */
export function delayAfter(url: string, response: RangeResponse, attempt: number): number | undefined {
  const { status, bytes, header } = response;
  const wasCutOff = status === 0 || (status === 206 && bytes.length < Number(header("content-length")));
  if (!wasCutOff && [200, 206, 416].includes(status)) return undefined;
  if (wasCutOff && navigator.onLine === false)
    throw new SourceError("You are offline, and this part of the data has not been fetched before.");
  if (attempt < RETRY_DELAYS_MS.length && (wasCutOff || isWorthRetrying(status)))
    return retryDelay(attempt, header("retry-after"));
  const cause = wasCutOff ? "the connection failed" : `the server answered ${status}`;
  throw new SourceError(`Part of ${url} could not be read: ${cause}. Try again in a moment.`);
}

/** Atomics.wait needs a SharedArrayBuffer, which a static host's headers do not allow. */
export function blockFor(ms: number): void {
  for (const until = performance.now() + ms; performance.now() < until;);
}
