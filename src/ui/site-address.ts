import { NAMES_A_PAGE } from "../core/addresses/href";

// A published site has real pages, such as /db/table/, and the app starts in each. Its address stays as it is until
// the visitor moves on, and from then it is the site's folder with a `#`, as anywhere else.

/** What a real page shows until the app is ready: see src/publishing/real-pages. */
export const still = document.querySelector<HTMLElement>("still-app");

/** The folder that holds the app. */
export const SITE_BASE = new URL(still?.dataset.root ?? ".", document.baseURI);

const start = { pathname: location.pathname, href: still?.dataset.path, title: document.title };
const isInFolder = still !== null && still.dataset.root !== "./";
/** The path that goes before a `#`. */
export const APP_PATH = isInFolder ? SITE_BASE.pathname : start.pathname;
/** What newsletters and social sites add to a link. */
const TRACKING = /^(utm_\w+|[a-z]{1,3}clid|mc_[ce]id|igshid)=/;

/** The state of a real page's entry in the history. */
const REAL_PAGE = "real page";

const base = Object.assign(document.createElement("base"), { href: SITE_BASE.href });

/** The real page that the address bar is at, if it is at one. */
export function currentRealPage(): { href: string; title: string } | undefined {
  const { pathname, search, hash } = location;
  const isHere = start.href && pathname === start.pathname && !search && !NAMES_A_PAGE.test(hash);
  return isHere ? { href: start.href + hash, title: start.title } : undefined;
}

/** Makes the address one of the two kinds, and has relative addresses start from the site's folder. */
export function settleAddress(): void {
  const { pathname, search, hash } = location;
  // After a reload, the history can step back to a real page that this document is not.
  if (history.state === REAL_PAGE && pathname !== start.pathname) return location.reload();
  if (!still) return;
  if (pathname === start.pathname && !currentRealPage()) {
    const query = search
      .slice(1)
      .split("&")
      .filter((pair) => pair && !TRACKING.test(pair));
    const rest = query.length > 0 ? `?${query.join("&")}` : "";
    // Arguments after a page's real path are the page's, as on Datasette.
    const inApp = NAMES_A_PAGE.test(hash) || !isInFolder ? rest + hash : `#${start.href}${rest}${hash}`;
    history.replaceState(null, "", rest || NAMES_A_PAGE.test(hash) ? APP_PATH + inApp : pathname + hash);
  }
  if (currentRealPage()) history.replaceState(REAL_PAGE, "");
  if (location.pathname === APP_PATH) base.remove();
  else document.head.prepend(base);
  // A browser's own Share takes this address in place of the one that is showing.
  if (!currentRealPage()) document.querySelector("link[rel=canonical]")?.remove();
}

export function removeStill(): void {
  for (const element of document.querySelectorAll("still-app, head > [data-still]")) element.remove();
}

// They were written from the page's own folder.
for (const link of still
  ? document.querySelectorAll<HTMLAnchorElement>("still-app a[href], link[rel=canonical], link[rel~=icon]")
  : [])
  link.setAttribute("href", link.href);
settleAddress();
if (currentRealPage()) document.documentElement.classList.remove("elsewhere");
else removeStill();
