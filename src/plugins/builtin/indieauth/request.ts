import { isRecord } from "../../../common/is-record";
import { isLoopback } from "./addresses";

const PATIENCE_SECONDS = 20;

export type Fields = Record<string, unknown>;

function send(url: string, init: RequestInit): Promise<Response> {
  const signal = AbortSignal.timeout(PATIENCE_SECONDS * 1000);
  return fetch(url, { ...init, signal, credentials: "omit", cache: "no-store" });
}

/** A browser reports every failure alike. A request whose answer is not read shows whether the host is there. */
async function explainFailure(url: string): Promise<string> {
  const target = new URL(url);
  if (location.protocol === "https:" && target.protocol === "http:" && !isLoopback(target))
    return "does not use https, so this page may not read it. Use an https:// address.";
  try {
    await send(url, { method: "HEAD", mode: "no-cors" });
  } catch {
    return "could not be reached. Check the address and your connection, and try again.";
  }
  return (
    "answered, but its CORS rules do not let this page read the answer. Its owner can allow that by sending " +
    `the header "Access-Control-Allow-Origin: ${location.origin}" (or *), on any redirect too.`
  );
}

/** @param role What the address is, to begin a sentence. */
export async function request(role: string, url: string, init: RequestInit): Promise<Response> {
  try {
    return await send(url, init);
  } catch (cause) {
    const isLate = cause instanceof DOMException && cause.name === "TimeoutError";
    const reason = isLate
      ? `gave no answer in ${PATIENCE_SECONDS} seconds. Try again later.`
      : await explainFailure(url);
    throw new Error(`${role}, ${url}, ${reason}`, { cause });
  }
}

/** Empty unless the body is a JSON object. */
export async function fieldsOf(response: Response): Promise<Fields> {
  const body: unknown = await response.json().catch(() => undefined);
  return isRecord(body) ? body : {};
}
