import { assertOk, HttpError, withRetries } from "../../sources/fetching/http";
import type { Grant, Lock } from "../../sources/published/manifest";
import { deriveSecret, grantPath, importToken, unsealGrant } from "../../sources/published/sealing";
import { meansAbsent } from "../../sqlite/bytes/http-version";
import { SignInStore } from "../../storage/sign-in";
import { whyNotStored } from "../../storage/store";
import { library, store } from "../session/services";
import { session } from "../session/session";
import { identity, updateIdentity } from "../session/identity";
import { SITE_BASE } from "../site-address";

export const keptSignIn = new SignInStore(store);

type Sealed = Uint8Array<ArrayBuffer>;

/** Undefined when the site has no grant for that secret. */
async function fetchGrant(secret: string): Promise<Sealed | undefined> {
  const url = new URL(await grantPath(secret), SITE_BASE).href;
  try {
    const response = await withRetries(url, new AbortController().signal, async () =>
      assertOk(await fetch(url, { cache: "no-store" })),
    );
    // Some hosts answer a missing file with the app's page.
    return response.headers.get("content-type")?.includes("html")
      ? undefined
      : new Uint8Array(await response.arrayBuffer());
  } catch (error) {
    if (error instanceof HttpError && meansAbsent(error.status)) return undefined;
    throw error;
  }
}

/** Signs in with a token. @param keep Whether decrypted data may be stored on this device. */
export async function unlock(text: string, lock: Lock, keep: boolean): Promise<Grant> {
  if (!crypto.subtle) throw new Error("A browser decrypts only on an https:// address.");
  const token = await importToken(text.trim());
  const secret = await deriveSecret(token, lock);
  const sealedGrant = await fetchGrant(secret);
  if (!sealedGrant)
    throw new Error(
      "That token opens nothing here. Check that you have all of it, or ask the site's owner for a new one.",
    );
  const grant = await unsealGrant(sealedGrant, secret);
  const kept = await keptSignIn.get();
  if (kept && kept.secret !== secret && (await deriveSecret(kept.token, lock)) !== secret) {
    throw new Error("Data for another token is kept on this device. Log out first.");
  }
  updateIdentity({ unlocked: { salt: lock.salt, secret }, keepsPrivate: keep || kept !== undefined });
  if (keep) {
    const warn = (error: unknown): void =>
      session.notify({ level: "warning", text: `Your sign-in will not be kept: ${whyNotStored(error)}.` });
    await keptSignIn.put({ token, salt: lock.salt, secret, sealedGrant }).catch(warn);
  }
  return grant;
}

/** The grant of a visitor who signed in earlier: in this tab, or on this device if they chose that. */
export async function resume(lock: Lock): Promise<Grant | undefined> {
  const kept = await keptSignIn.get();
  const earlier = kept ?? identity.value.unlocked;
  if (!earlier) return undefined;
  const isSamePublication = earlier.salt === lock.salt;
  const secret = isSamePublication ? earlier.secret : kept && (await deriveSecret(kept.token, lock));
  const sealedGrant = kept && isSamePublication ? kept.sealedGrant : secret && (await fetchGrant(secret));
  if (!secret || !sealedGrant) {
    updateIdentity({ unlocked: undefined, keepsPrivate: undefined });
    await keptSignIn.clear();
    // The visitor's own changes stay until they log out or discard them.
    await library.store.removeWhere(({ key }) => key.startsWith("site:private:")).catch(() => undefined);
    throw new Error(
      kept
        ? "Your token has been removed from this site."
        : "The site has been published anew, with new keys. Sign in again.",
    );
  }
  const grant = await unsealGrant(sealedGrant, secret);
  updateIdentity({
    unlocked: { salt: lock.salt, secret },
    keepsPrivate: kept ? true : identity.value.keepsPrivate,
  });
  if (kept && !isSamePublication) await keptSignIn.put({ ...kept, salt: lock.salt, secret, sealedGrant });
  return grant;
}
