import type { Href } from "../../core/addresses/href";
import { searchWith } from "../navigation";
import { realAddress } from "../session/real-address";
import { SITE_BASE } from "../site-address";

function absolute(href: Href): string {
  return `${SITE_BASE.href}${searchWith((params) => params.delete("_embed"))}#${href.toString()}`;
}

/** The web address of a view or a report, in the whole app. A real page is preferred, since a link to one has a preview. */
export function wholeAddress(href: Href): string {
  const whole = href.without("_embed", "_edit");
  return realAddress(whole) ?? absolute(whole);
}

export function embedAddress(href: Href): string {
  return absolute(href.without("_edit").set("_embed", "1"));
}
