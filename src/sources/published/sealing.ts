import { fromBase64, toBase64 } from "../../common/base64";
import { joined } from "../../sqlite/bytes/remote/pieces";
import { toHex } from "../../sqlite/values";
import type { Grant, Lock } from "./manifest";

// The format is described in docs/published-format.md. The browser and `loupe publish` share this one copy of it.

type Bytes = Uint8Array<ArrayBuffer>;

const NONCE_BYTES = 12;
const NAME_BYTES = 16;
const WRAPPED_KEY_BYTES = 40;
const AES_GCM = { name: "AES-GCM", length: 256 };

const utf8 = (text: string): Bytes => new TextEncoder().encode(text);

export function randomBase64(bytes: number): string {
  return toBase64(crypto.getRandomValues(new Uint8Array(bytes)));
}

/** The token in a form that can be stored and used again, but not read back. */
export function importToken(token: string): Promise<CryptoKey> {
  return crypto.subtle.importKey("raw", utf8(token), "PBKDF2", false, ["deriveBits"]);
}

/** What a token comes to for one publication, in base 64. It is of no use for any other. */
export async function deriveSecret(token: CryptoKey, { salt, iterations }: Lock): Promise<string> {
  const stretching = { name: "PBKDF2", hash: "SHA-256", salt: fromBase64(salt), iterations };
  return toBase64(new Uint8Array(await crypto.subtle.deriveBits(stretching, token, 256)));
}

async function expand(secret: string, purpose: string, bytes: number): Promise<Bytes> {
  const key = await crypto.subtle.importKey("raw", fromBase64(secret), "HKDF", false, ["deriveBits"]);
  const expansion = { name: "HKDF", hash: "SHA-256", salt: new Uint8Array(), info: utf8(purpose) };
  return new Uint8Array(await crypto.subtle.deriveBits(expansion, key, 8 * bytes));
}

/** Where a token's grant is. Without the token, nobody can tell whose a file is. */
export async function grantPath(secret: string): Promise<string> {
  return `-/grants/${toHex(await expand(secret, "loupe grant name", NAME_BYTES))}.bin`;
}

async function wrappingKey(secret: string): Promise<CryptoKey> {
  return crypto.subtle.importKey("raw", await expand(secret, "loupe key wrapping", 32), "AES-KW", false, [
    "wrapKey",
    "unwrapKey",
  ]);
}

async function seal(key: CryptoKey, plain: Bytes, place: string): Promise<Bytes> {
  const iv = crypto.getRandomValues(new Uint8Array(NONCE_BYTES));
  const sealed = await crypto.subtle.encrypt(
    { name: "AES-GCM", iv, additionalData: utf8(place) },
    key,
    plain,
  );
  return joined([iv, new Uint8Array(sealed)]);
}

async function unseal(key: CryptoKey, sealed: Bytes, place: string): Promise<Bytes> {
  const iv = sealed.subarray(0, NONCE_BYTES);
  return new Uint8Array(
    await crypto.subtle.decrypt(
      { name: "AES-GCM", iv, additionalData: utf8(place) },
      key,
      sealed.subarray(NONCE_BYTES),
    ),
  );
}

async function refusingDamage<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw new Error(
      "An encrypted file has been damaged or tampered with. Ask the site's owner to publish it again.",
      { cause: error },
    );
  }
}

export async function sealGrant(grant: Grant, secret: string): Promise<Bytes> {
  const key = await crypto.subtle.generateKey(AES_GCM, true, ["encrypt"]);
  const wrapped = await crypto.subtle.wrapKey("raw", key, await wrappingKey(secret), "AES-KW");
  return joined([new Uint8Array(wrapped), await seal(key, utf8(JSON.stringify(grant)), "grant")]);
}

export function unsealGrant(sealed: Bytes, secret: string): Promise<Grant> {
  return refusingDamage(async () => {
    const wrapped = sealed.subarray(0, WRAPPED_KEY_BYTES);
    const key = await crypto.subtle.unwrapKey(
      "raw",
      wrapped,
      await wrappingKey(secret),
      "AES-KW",
      AES_GCM,
      false,
      ["decrypt"],
    );
    return JSON.parse(
      new TextDecoder().decode(await unseal(key, sealed.subarray(WRAPPED_KEY_BYTES), "grant")),
    ) as Grant;
  });
}

function partKey(key: string): Promise<CryptoKey> {
  return crypto.subtle.importKey("raw", fromBase64(key), AES_GCM, false, ["encrypt", "decrypt"]);
}

/** A part's number is sealed in with it, so that parts cannot be swapped. */
export async function sealPart(plain: Bytes, key: string, index: number): Promise<Bytes> {
  return seal(await partKey(key), plain, `part ${index}`);
}

export function unsealPart(sealed: Bytes, key: string, index: number): Promise<Bytes> {
  return refusingDamage(async () => unseal(await partKey(key), sealed, `part ${index}`));
}
