import { sleep } from "../../common/sleep";
import { isWorthRetrying, RETRY_DELAYS_MS, retryDelay } from "../../sqlite/bytes/http-version";

/** A host answered, but not with the file. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly retryAfter: string | null,
  ) {
    super(`The server answered ${status}${HttpError.advice(status)}`);
  }

  private static advice(status: number): string {
    if (status === 404 || status === 410) return " (not found). Check the address for a mistake.";
    if (status === 401 || status === 403)
      return " (access refused). The file is private, or its link has expired.";
    return isWorthRetrying(status) ? ", again and again. Try later." : ".";
  }
}

export function originWantingToken(url: string | undefined, error: unknown): string | undefined {
  return url && error instanceof HttpError && [401, 403].includes(error.status)
    ? new URL(url).origin
    : undefined;
}

export function assertFetchable(url: string): void {
  const protocol = URL.canParse(url) ? new URL(url).protocol : "";
  if (["http:", "https:", "data:"].includes(protocol)) return;
  throw new Error(
    "That is not a web address. Use one that starts with https://, or drop the file on this page.",
  );
}

export function assertOk(response: Response): Response {
  if (response.ok) return response;
  void response.body?.cancel();
  throw new HttpError(response.status, response.headers.get("retry-after"));
}

/** Runs `attempt` again, with back-off, while its failure may pass. */
export async function withRetries<T>(
  url: string,
  signal: AbortSignal,
  attempt: () => Promise<T>,
): Promise<T> {
  for (let failures = 0; ; failures++) {
    signal.throwIfAborted();
    try {
      return await attempt();
    } catch (error) {
      signal.throwIfAborted();
      const isLast = failures === RETRY_DELAYS_MS.length;
      if (error instanceof HttpError) {
        if (isLast || !isWorthRetrying(error.status)) throw error;
      } else if (error instanceof TypeError) {
        const lasting = await lastingCause(url, failures, signal);
        const passing =
          "The connection failed, again and again. Check the address and your connection, then reload.";
        if (lasting || isLast) throw new Error(lasting ?? passing, { cause: error });
      } else {
        throw error;
      }
      await sleep(retryDelay(failures, error instanceof HttpError ? error.retryAfter : undefined), signal);
    }
  }
}

/** A browser does not say why a fetch failed, so this finds out what it can. */
async function lastingCause(url: string, failures: number, signal: AbortSignal): Promise<string | undefined> {
  const { origin, protocol, hostname } = new URL(url);
  if (!navigator.onLine) return "You are offline, and no copy is stored. Reconnect, then reload.";
  if (location.protocol === "https:" && protocol === "http:" && !/^(localhost|127\.)/.test(hostname)) {
    return "A secure page cannot read an http:// address. Use its https:// form.";
  }
  if (origin === location.origin || failures === 0) return undefined;
  const answers = (mode: RequestMode): Promise<boolean> =>
    fetch(url, { method: "HEAD", mode, cache: "no-store", signal }).then(Boolean, () => false);
  if ((await answers("cors")) || !(await answers("no-cors"))) return undefined;
  return (
    `${origin} does not let other sites read it (CORS). Its owner can add the header ` +
    "Access-Control-Allow-Origin: *. Or download the file and drop it on this page."
  );
}
