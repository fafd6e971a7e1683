import type { Discovery } from "./discovery";

/** A sign-in that has begun, kept in the tab while the visitor is at their server. */
export interface Attempt extends Discovery {
  me: string;
  state: string;
  verifier: string;
  redirectUri: string;
  /** The origin that is to get the access token. */
  privateHost?: string;
  /** The app's query string and Datasette path, to go back to. */
  search: string;
  next: string;
}

const keyFor = (appUrl: string): string => `loupe:${new URL(appUrl).pathname}:indieauth`;

export function keepAttempt(attempt: Attempt, appUrl: string): void {
  try {
    sessionStorage.setItem(keyFor(appUrl), JSON.stringify(attempt));
  } catch (cause) {
    throw new Error(
      "Signing in needs this site's storage, which is blocked or full. Allow it, and try again.",
      {
        cause,
      },
    );
  }
}

/** Removes it too, so that a state serves once. */
export function takeAttempt(appUrl: string): Attempt | undefined {
  try {
    const kept = sessionStorage.getItem(keyFor(appUrl));
    sessionStorage.removeItem(keyFor(appUrl));
    return kept === null ? undefined : (JSON.parse(kept) as Attempt);
  } catch {
    return undefined;
  }
}
