import type { Href } from "../../core/addresses/href";
import { searchWith } from "../navigation";
import { SITE_BASE } from "../session/services";

function absolute(href: Href): string {
  return `${SITE_BASE.href}${searchWith((params) => params.delete("_embed"))}#${href.toString()}`;
}

/** The web address of a view or a report, in the whole app. */
export function wholeAddress(href: Href): string {
  return absolute(href.without("_embed", "_edit"));
}

export function embedAddress(href: Href): string {
  return absolute(href.without("_edit").set("_embed", "1"));
}
