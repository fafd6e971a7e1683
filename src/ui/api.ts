import type { Outcome } from "../core/errors";
import type { Reply } from "../core/formats/reply";
import { toRequest } from "../site/site";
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
  return (await session.whenOpen()).answer(toRequest(href), options);
}

export const loupe: Loupe = {
  get ready() {
    return session.ready;
  },
  fetch: async (path, init) => (await session.whenOpen()).fetch(path, init),
};
