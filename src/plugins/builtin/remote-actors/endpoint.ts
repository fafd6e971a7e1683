import { isRecord } from "../../../common/is-record";

export type Actors = Record<string, Record<string, unknown>>;

/** Under what servers and proxies commonly accept. */
export const LONGEST_URL = 2000;
/** Less than a hook is given, so that the visitor hears the cause from here. */
const PATIENCE_SECONDS = 8;

export class TokenRefused extends Error {}

function prefixFor(url: string): string {
  const endpoint = new URL(url);
  endpoint.searchParams.delete("ids");
  endpoint.searchParams.append("ids", "");
  return endpoint.href;
}

/** Splits ids among as few addresses as hold them. An id with a comma, or too long for any, cannot be asked for. */
export function batchesOf(url: string, ids: string[]): { address: string; ids: string[] }[] {
  const prefix = prefixFor(url);
  const batches: { address: string; ids: string[] }[] = [];
  for (const id of new Set(ids)) {
    const encoded = new URLSearchParams({ "": id }).toString().slice(1).replaceAll("+", "%20");
    if (id === "" || id.includes(",") || prefix.length + encoded.length > LONGEST_URL) continue;
    const last = batches.at(-1);
    if (last && last.address.length + 1 + encoded.length <= LONGEST_URL) {
      last.address += `,${encoded}`;
      last.ids.push(id);
    } else batches.push({ address: prefix + encoded, ids: [id] });
  }
  return batches;
}

/** An answer that is not read needs no CORS, so getting one shows that CORS was what failed. */
async function whyUnread(url: string, hasToken: boolean, signal: AbortSignal): Promise<string> {
  const isThere = await fetch(url, { method: "HEAD", mode: "no-cors", credentials: "omit", signal }).then(
    () => true,
    () => false,
  );
  if (signal.aborted) return `gave no answer in ${PATIENCE_SECONDS} seconds. Try again later.`;
  if (!isThere) return "could not be reached. Check your connection, and reload the page.";
  const headers = `Access-Control-Allow-Origin${hasToken ? " and Access-Control-Allow-Headers: Authorization" : ""}`;
  return `has CORS rules that keep this page from reading it. Its owner can send ${headers}.`;
}

/** An error's message completes a sentence about the endpoint. */
export async function fetchActors(url: string, address: string, token: string | undefined): Promise<Actors> {
  const signal = AbortSignal.timeout(PATIENCE_SECONDS * 1000);
  // A redirect within the origin would take the token along.
  const signed: RequestInit = token
    ? { headers: { authorization: `Bearer ${token}` }, redirect: "manual" }
    : {};
  const response = await fetch(address, { ...signed, signal, credentials: "omit", cache: "no-store" }).catch(
    async (cause: unknown) => {
      throw new Error(await whyUnread(url, token !== undefined, signal), { cause });
    },
  );
  const { status } = response;
  if (response.type === "opaqueredirect")
    throw new Error(
      "redirects, and your token goes to no other address. The config must name the final one.",
    );
  if (status === 401 || status === 403) {
    if (token) throw new TokenRefused();
    throw new Error(
      `wants a token (status ${status}). The site's owner can set "token": true to ask for yours.`,
    );
  }
  if (!response.ok) throw new Error(`answered with status ${status}. Try again later, or tell its owner.`);
  const body: unknown = await response.json().catch(() => undefined);
  if (!isRecord(body)) throw new Error("did not answer with a JSON object keyed by id. Tell its owner.");
  return Object.fromEntries(Object.entries(body).filter(([, actor]) => isRecord(actor))) as Actors;
}
