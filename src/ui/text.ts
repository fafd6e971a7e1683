import { md5 } from "@noble/hashes/legacy.js";
import { toHex } from "../sqlite/values";

export function formatCount(count: number): string {
  // Not Intl, whose first use costs a tenth of the start-up.
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : nouns}`;
}

/** Datasette's class for a name: itself if it is a CSS identifier, or else what is left of it and a hash. */
export function cssClass(name: string): string {
  if (/^[a-z][\w-]*$/i.test(name)) return name;
  const words = name.replace(/^_*-*/, "").split(/\s+/).filter(Boolean);
  const hash = toHex(md5(new TextEncoder().encode(name))).slice(0, 6);
  return [words.join("-").replace(/[^\w-]/g, ""), hash].filter(Boolean).join("-");
}

/** Only a web or mail address may become a link. */
export function isSafeUrl(url: string): boolean {
  return /^(https?:\/\/|mailto:)[^\s<>"]+$/i.test(url);
}

/** What Datasette would call an actor. */
export function actorName(actor: Record<string, unknown>): string {
  const name = ["display", "name", "username", "login", "id"]
    .map((key) => actor[key])
    .find((value) => value !== undefined && value !== null);
  return typeof name === "string" ? name : JSON.stringify(name ?? actor);
}
