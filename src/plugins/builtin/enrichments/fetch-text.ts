import { sleep } from "../../../common/sleep";

const TIMEOUT_SECONDS = 15;
const MOST_BYTES = 1e6;

/** By origin, so that previews and jobs share one allowance. */
const lastRequestAt = new Map<string, number>();

async function waitForTurn(origin: string, perSecond: number): Promise<void> {
  const turn = Math.max(performance.now(), (lastRequestAt.get(origin) ?? -Infinity) + 1000 / perSecond);
  lastRequestAt.set(origin, turn);
  await sleep(turn - performance.now());
}

function decoderFor({ headers }: Response): TextDecoder {
  try {
    return new TextDecoder(/charset="?([\w-]+)/i.exec(headers.get("content-type") ?? "")?.[1]);
  } catch {
    return new TextDecoder();
  }
}

async function readText(response: Response): Promise<string> {
  // A browser does not say where a redirect leads until it has gone there.
  if (response.type === "opaqueredirect")
    throw new Error("The host redirected the request, which is not followed. Use the final address.");
  if (!response.ok) throw new Error(`The host answered with status ${response.status}.`);
  const [reader, decoder] = [response.body?.getReader(), decoderFor(response)];
  let [text, size] = ["", 0];
  for (let part = await reader?.read(); part?.value; part = await reader?.read()) {
    size += part.value.length;
    if (size > MOST_BYTES)
      throw new Error(`The answer is over ${MOST_BYTES / 1e6} MB, the most that is kept for a row.`);
    text += decoder.decode(part.value, { stream: true });
  }
  return text + decoder.decode();
}

/** A rate-limited GET that carries nothing of the visitor's. */
export async function fetchText(url: URL, perSecond: number, signal: AbortSignal): Promise<string> {
  await waitForTurn(url.origin, perSecond);
  const timeout = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
  const finished = new AbortController();
  try {
    const response = await fetch(url, {
      credentials: "omit",
      referrerPolicy: "no-referrer",
      redirect: "manual",
      signal: AbortSignal.any([signal, timeout, finished.signal]),
    });
    return await readText(response);
  } catch (cause) {
    if (timeout.aborted)
      throw new Error(`${url.host} did not answer within ${TIMEOUT_SECONDS} seconds.`, { cause });
    if (!(cause instanceof TypeError)) throw cause;
    throw new Error(`${url.host} could not be reached, or does not allow requests from other sites (CORS).`, {
      cause,
    });
  } finally {
    // Drops what is left of an answer that was refused.
    finished.abort();
  }
}
