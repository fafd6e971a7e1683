import type { Href } from "../../core/addresses/href";
import { currentRealPage, SITE_BASE } from "../site-address";
import { session } from "./session";

/** The web address of a view's real page, if this is a published site that has one for it. */
export function realAddress(href: Href | string): string | undefined {
  // A query string opens other files, or changes how these are read.
  if (location.search) return undefined;
  const path = href.toString();
  for (const page of session.running?.manifest?.pages ?? []) {
    if (page === path) return new URL(`.${path.replace(/\/?$/, "/")}`, SITE_BASE).href;
    if (typeof page !== "string" && page[0] === path) return SITE_BASE.href + page[1];
  }
  // The sitemap's pages may be too many to list.
  return currentRealPage()?.href === path ? location.href : undefined;
}
