import type { Actor } from "../../core/access/allow";
import { Href } from "../../core/addresses/href";
import { own } from "../../core/config/lookup";
import { currentHref, writeAddress } from "../navigation";
import { SITE_BASE } from "../site-address";
import { library } from "./services";
import { TabMemory } from "./tab-memory";

/** Who the visitor is, in this tab. */
export interface Identity {
  /** What their token came to for the publication with that salt. The token itself is not kept. */
  unlocked?: { salt: string; secret: string };
  /** From a sign-in plugin. It opens nothing that is encrypted. */
  actor?: Actor;
  /** Tokens for private hosts, by origin. */
  bearers?: Record<string, string>;
  keepsPrivate?: boolean;
}

export const identity = new TabMemory<Identity>("identity", {});
library.keepsPrivate = identity.value.keepsPrivate ?? false;

const signOuts = new BroadcastChannel(`loupe:${SITE_BASE.pathname}:sign-out`);
signOuts.onmessage = () => {
  identity.value = {};
  location.reload();
};

/** Other tabs must not go on showing what has just been removed. */
export function announceSignOut(): void {
  signOuts.postMessage(null);
}

export function updateIdentity(changes: Identity): void {
  identity.value = { ...identity.value, ...changes };
  library.keepsPrivate = identity.value.keepsPrivate ?? false;
}

export function addBearer(origin: string, token: string): void {
  updateIdentity({ bearers: { ...identity.value.bearers, [new URL(origin).origin]: token } });
}

export function signInAs(actor: Actor, bearer?: { origin: string; token: string }): void {
  updateIdentity({ actor });
  if (bearer) addBearer(bearer.origin, bearer.token);
}

export function bearerHeaders(url: string): Record<string, string> | undefined {
  const token = own(identity.value.bearers, new URL(url).origin);
  return token === undefined ? undefined : { authorization: `Bearer ${token}` };
}

/** A link may carry a token as `#token=…`, or as `_auth_token` on any path. The fragment reaches no server. */
export function tokenInAddress(): string | undefined {
  const encoded = /(?:^token|[?&]_auth_token)=([^&#]*)/.exec(currentHref())?.[1];
  // Unlike in a form, a plus sign is itself: it is common in tokens.
  return encoded && new URLSearchParams(`t=${encoded.replaceAll("+", "%2B")}`).get("t")!;
}

export function takeTokenFromAddress(): string | undefined {
  const token = tokenInAddress();
  if (token === undefined) return undefined;
  const rest = currentHref().startsWith("token=")
    ? "/"
    : Href.parse(currentHref()).without("_auth_token").toString();
  writeAddress(rest, { replace: true });
  return token;
}
