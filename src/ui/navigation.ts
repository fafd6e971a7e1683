import type { Href } from "../core/addresses/href";

/** The Datasette path in the address bar. */
export function currentHref(): string {
  return location.hash.slice(1) || "/";
}

/** The `href` attribute that leads to a Datasette path. */
export function link(href: string | Href): string {
  return `#${href.toString()}`;
}

const listeners = new Set<() => void>();
let announced = location.href;

function announce(): void {
  announced = location.href;
  for (const listener of listeners) listener();
}

// One step in the history can fire both.
for (const type of ["hashchange", "popstate"])
  addEventListener(type, () => location.href !== announced && announce());

export function onNavigation(listener: () => void): void {
  listeners.add(listener);
}

/** Going to the current page loads it again. */
export function navigate(href: string | Href, { search = location.search, replace = false } = {}): void {
  const url = new URL(`${location.pathname}${search}${link(href)}`, location.href);
  history[replace || url.href === location.href ? "replaceState" : "pushState"](null, "", url);
  announce();
}

/** The page's query string, changed. */
export function searchWith(change: (params: URLSearchParams) => void): string {
  const params = new URLSearchParams(location.search);
  change(params);
  // A link is easier to read and check with these left as they are.
  const text = params.toString().replace(/%2F|%3A/g, decodeURIComponent);
  return text && `?${text}`;
}
