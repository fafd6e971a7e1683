import { errorReply, type Reply } from "../core/formats/reply";
import { Href } from "../core/href";
import { parseRoute } from "../core/routes";
import type { Outcome } from "../core/errors";
import type { CallOptions } from "../worker/lane";
import { session } from "./session";

/** `window.loupe`. See docs/api.md. */
export interface Loupe {
  readonly ready: Promise<void>;
  fetch(path: string | URL, init?: RequestInit): Promise<Response>;
}

declare global {
  interface Window {
    loupe: Loupe;
  }
}

/** Answers a Datasette path, away from the workers that draw the page. */
export async function ask(href: string, options: CallOptions<number> = {}): Promise<Outcome<Reply>> {
  return (await session.whenOpen()).call("api", "respond", [href], options);
}

/** A whole address may be given in place of a path: the app's own, or a Datasette's. */
function pathOf(target: string): string {
  if (!/^https?:/.test(target)) return target.replace(/^#/, "");
  const { hash, pathname, search } = new URL(target);
  return hash.startsWith("#/") ? hash.slice(1) : pathname + search;
}

async function loupeFetch(target: string | URL, init: RequestInit = {}): Promise<Response> {
  const href = pathOf(String(target));
  const signal = init.signal ?? undefined;
  const method = (init.method ?? "GET").toUpperCase();
  signal?.throwIfAborted();
  const refusal = { problem: { status: 405, message: `Method not allowed: ${method}` } };
  const outcome: Outcome<Reply> = ["GET", "HEAD"].includes(method) ? await ask(href, { signal }) : refusal;
  signal?.throwIfAborted();
  const { body, status, headers } =
    outcome.value ?? errorReply(outcome.problem, parseRoute(Href.parse(href))?.format);
  return new Response(method === "HEAD" ? null : body, { status, headers });
}

export const loupe: Loupe = {
  get ready() {
    return session.ready;
  },
  fetch: loupeFetch,
};
