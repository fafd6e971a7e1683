import { Href, databasePath } from "../../core/addresses/href";
import { shownOf } from "../../sources/open-database";
import { currentHref } from "../navigation";
import { queriesArePrivate } from "../session/kept-queries";
import { session } from "../session/session";
import { SITE_BASE } from "../site-address";

// Links and formulas are part of the address, so to carry on with a dataset is to go back to the address it last had.

const KEY = `loupe:${SITE_BASE.pathname}:places`;
const MOST_PLACES = 50;

interface Place {
  /** The keys of the files that were open. */
  sources: string[];
  links: string[];
  href: string;
}

/** Newest first. */
function places(): Place[] {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? "[]") as Place[];
  } catch {
    return [];
  }
}

/** Notes the view that is open, for the database that it is of. */
export function rememberPlace(): void {
  const href = currentHref();
  const { path } = Href.parse(href);
  const database = session.opened.databases.find(({ source }) =>
    `${path}/`.startsWith(`${databasePath(source.name)}/`),
  );
  const shown = database && shownOf(database);
  // An address can hold private values, and one with an action or a format is not a view.
  if (
    !shown ||
    session.isOpening ||
    queriesArePrivate() ||
    shown.isPrivate ||
    /\/-\/(?!query$)|\./.test(path)
  )
    return;
  const sources = shown.madeFrom ?? [database.copyKey.slice("copy:".length)];
  const place = { sources, href, links: new URLSearchParams(location.search).getAll("link") };
  const others = places().filter((one) => one.sources.join() !== sources.join());
  try {
    localStorage.setItem(KEY, JSON.stringify([place, ...others].slice(0, MOST_PLACES)));
  } catch {
    // The dataset then opens at its first page.
  }
}

export function forgetPlaces(source: string): void {
  try {
    localStorage.setItem(KEY, JSON.stringify(places().filter(({ sources }) => !sources.includes(source))));
  } catch {
    // None can have been kept.
  }
}

/** The address at which to carry on with the files that `search` opens. */
export function resumed(search: string, sources: string[]): string {
  const place = places().find(
    (one) => one.sources.length === sources.length && one.sources.every((key) => sources.includes(key)),
  );
  if (!place || !search.startsWith("?")) return search;
  return `${search}${place.links.map((link) => `&link=${encodeURIComponent(link)}`).join("")}#${place.href}`;
}
