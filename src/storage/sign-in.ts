import { del, get, set, type UseStore } from "idb-keyval";
import { STORAGE_FORMAT, upToDate, type Versioned } from "./store";

const KEY = "sign-in";

/** Kept only for a visitor who asked for private data to stay on the device. */
export interface KeptSignIn {
  /** It can derive the keys of a later publication, but cannot be read back. */
  token: CryptoKey;
  salt: string;
  secret: string;
  /** The grant, still encrypted, for when there is no network. */
  sealedGrant: Uint8Array<ArrayBuffer>;
}

export class SignInStore {
  constructor(private readonly store: UseStore) {}

  async get(): Promise<KeptSignIn | undefined> {
    const record = await get<Versioned>(KEY, this.store).catch(() => undefined);
    return record && upToDate<Versioned & KeptSignIn>(record);
  }

  put(signIn: KeptSignIn): Promise<void> {
    return set(KEY, { ...signIn, format: STORAGE_FORMAT }, this.store);
  }

  async clear(): Promise<void> {
    await del(KEY, this.store).catch(() => undefined);
  }
}
