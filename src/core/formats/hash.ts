import { sha256 } from "@noble/hashes/sha2.js";
import { toHex } from "../../sqlite/values";

// Not crypto.subtle, which cannot answer while a row is being read, and is absent on a plain-HTTP site.
export function sha256Hex(data: Uint8Array | string): string {
  return toHex(sha256(typeof data === "string" ? new TextEncoder().encode(data) : data));
}
