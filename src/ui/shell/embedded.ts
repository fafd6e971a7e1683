import { Href } from "../../core/addresses/href";

/** Whether an address asks for its view alone. The argument may come before the `#` or after it. */
export function isEmbedded(address: string): boolean {
  return [address, location.search].some((part) => Href.parse(part).flag("_embed"));
}
