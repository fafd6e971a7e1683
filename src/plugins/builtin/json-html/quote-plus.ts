import type { Value } from "../../public";

const UNRESERVED = /[\w.~-]/;

/** As Python's `urllib.parse.quote_plus`. NULL stays NULL, and a number is taken as its text. */
export function quotePlus(value: Value = null): string | null {
  if (value === null) return null;
  const bytes = value instanceof Uint8Array ? value : new TextEncoder().encode(String(value));
  return Array.from(bytes, quoteByte).join("");
}

function quoteByte(byte: number): string {
  const character = String.fromCharCode(byte);
  if (character === " ") return "+";
  return UNRESERVED.test(character) ? character : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
}
