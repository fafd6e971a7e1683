import { Href } from "../../core/addresses/href";
import { currentHref, link, navigate } from "../navigation";
import { session } from "../session/session";
import { SITE_BASE } from "../site-address";
import { isSafeUrl } from "./text";

// Markup written for Datasette takes the host's root for its own. These keep it within the site, under any sub-path.

const FROM_ROOT = /^\/(?![/\\])/;
const HAS_HOST = /^([a-z][a-z\d+.-]*:|[/\\]{2})/i;
/** What `loupe publish` writes where Datasette had a route. */
const PUBLISHED_FILE = /^\/(robots\.txt|sitemap\.xml|[^?#]*\.atom(\?_feed_title=[^&]*)?)$/;

/** The file that was written for a feed with these arguments. */
const feedFile = (path: string): string | undefined =>
  session.running?.manifest?.feeds?.[Href.parse(path).toString()];

/** The address of one of the site's files, from a path that may start at the root. */
export function fileAddress(address: string): string {
  return FROM_ROOT.test(address) ? new URL(feedFile(address) ?? `.${address}`, SITE_BASE).href : address;
}

function isFile(path: string): boolean {
  const { dispatcher, manifest } = session.running ?? {};
  const mounts = ["static", ...(dispatcher?.environment.trustedConfig.static_mounts ?? [])];
  return (
    mounts.some((mount) => path.startsWith(`/${mount}/`)) ||
    (manifest !== undefined && (PUBLISHED_FILE.test(path) || feedFile(path) !== undefined))
  );
}

/** @param page The Datasette path that a relative address starts from. Without one, it is left as it is. */
export function fromRoot(address: string, page?: string): string {
  if (page === undefined || HAS_HOST.test(address) || FROM_ROOT.test(address) || address.startsWith("#/"))
    return address;
  const { pathname, search, hash } = new URL(address, `http://localhost${page}`);
  return pathname + search + hash;
}

/** Where a link should lead: to a file of the site, to a page of the app, or where it did. */
export function linkAddress(address: string, page?: string): string {
  const path = fromRoot(address, page);
  if (!FROM_ROOT.test(path)) return path;
  return isFile(path) ? fileAddress(path) : link(path);
}

async function write(path: string, fields: URLSearchParams): Promise<void> {
  const { post } = await import("../session/post");
  const { ok, message, error, redirect } = (await post(path, fields)) ?? {};
  if (redirect?.startsWith("/")) navigate(redirect);
  session.notify({
    level: ok ? "info" : "error",
    text: message ?? error ?? "Nothing was changed.",
    isPassing: true,
  });
}

/** Has a form go to its page of the app. @param mayLeave Whether its fields may be sent to an address elsewhere. */
export function keepInSite(
  form: HTMLFormElement,
  page: string | undefined,
  mayLeave: (url: string) => boolean,
): void {
  const action = fromRoot(form.getAttribute("action") ?? "", page).replace(/^#(?=\/)/, "");
  const isPost = form.getAttribute("method")?.toLowerCase() === "post";
  // Any other is the site's own, relative to the app, and the browser can send it.
  if (action !== "" && !FROM_ROOT.test(action) && !isSafeUrl(action)) return;
  if (FROM_ROOT.test(action)) form.setAttribute("action", link(action));
  form.addEventListener("submit", (event) => {
    if (event.defaultPrevented) return;
    event.preventDefault();
    const pairs = [...new FormData(form, event.submitter)].filter(
      (pair): pair is [string, string] => typeof pair[1] === "string",
    );
    const fields = new URLSearchParams(pairs);
    if (!isSafeUrl(action)) {
      const { path } = Href.parse(action || currentHref());
      const fragment = /#.*/.exec(action)?.[0] ?? "";
      return isPost ? void write(path, fields) : navigate(new Href(path, pairs).toString() + fragment);
    }
    const url = Object.assign(new URL(action), { search: fields.toString() });
    if (!isPost && mayLeave(url.href)) return location.assign(url);
    session.notify({ level: "error", text: `This site cannot send a form to ${url.host}.`, isPassing: true });
  });
}
