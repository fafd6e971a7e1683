import { md5 } from "@noble/hashes/legacy.js";
import { toHex } from "../../sqlite/values";
import { isCssIdentifier } from "./css-identifier";

/** Datasette's class for a name: itself if it is a CSS identifier, or else what is left of it and a hash. */
export function cssClass(name: string): string {
  if (isCssIdentifier(name)) return name;
  const words = name.replace(/^_*-*/, "").split(/\s+/).filter(Boolean);
  const hash = toHex(md5(new TextEncoder().encode(name))).slice(0, 6);
  return [words.join("-").replace(/[^\w-]/g, ""), hash].filter(Boolean).join("-");
}
