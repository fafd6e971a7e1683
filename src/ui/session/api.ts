import type { Outcome } from "../../core/errors";
import type { Reply } from "../../core/formats/reply";
import type { CallOptions } from "../../worker/lane";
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
  const dispatcher = await session.whenOpen();
  return dispatcher.answer(dispatcher.parse(href), options);
}

export const loupe: Loupe = {
  get ready() {
    return session.ready;
  },
  fetch: async (path, init) => (await session.whenOpen()).fetch(path, init),
};
