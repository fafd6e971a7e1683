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

export async function getUncached(url: string, headers: Record<string, string>): Promise<RangeResponse> {
  try {
    const response = await fetch(url, {
      headers,
      cache: "no-store",
      signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS),
    });
    const header = (name: string): string | undefined => response.headers.get(name) ?? undefined;
    // Anything but a range could be the whole file.
    if (response.status !== 206) void response.body?.cancel();
    const bytes = new Uint8Array(response.status === 206 ? await response.arrayBuffer() : []);
    return { status: response.status, header, bytes };
  } catch {
    return FAILED;
  }
}

/** Atomics.wait needs a SharedArrayBuffer, which a static host's headers do not allow. */
export function blockFor(ms: number): void {
  for (const until = performance.now() + ms; performance.now() < until;);
}
