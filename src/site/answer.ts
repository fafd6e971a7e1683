import { attempt, RequestError, type Outcome } from "../core/errors";
import { errorReply, jsonReply, textReply, type Reply } from "../core/formats/reply";
import { Href } from "../core/href";
import type { Content, OutputRenderer } from "../plugins/public";
import { pluginFailure, type Contribution } from "../plugins/registry";
import { toValues } from "../plugins/values";
import type { CallOptions } from "../worker/lane";
import { addendaFor } from "./addenda";
import { unwrap } from "./plugin-api";
import { runRoute, toReply, type RouteAnswer } from "./routes";
import { toRequest, type Site, type SiteRequest } from "./site";

const NO_BODY_STATUSES = [204, 205, 304];

/** A whole address may be given in place of a path: the app's own, or a Datasette's. */
function pathOf(target: string): string {
  if (!/^https?:/.test(target)) return target.replace(/^#/, "");
  const { hash, pathname, search } = new URL(target);
  return hash.startsWith("#/") ? hash.slice(1) : pathname + search;
}

async function bodyText(body: RequestInit["body"]): Promise<string> {
  if (body instanceof FormData) return new URLSearchParams([...body] as [string, string][]).toString();
  return new Response(body).text();
}

/** `fetch`, for a Datasette path. */
export async function fetchFrom(site: Site, target: string | URL, init: RequestInit = {}): Promise<Response> {
  const signal = init.signal ?? undefined;
  signal?.throwIfAborted();
  const method = (init.method ?? "GET").toUpperCase();
  const request = toRequest(pathOf(String(target)), {
    method,
    headers: init.headers,
    body: await bodyText(init.body),
  });
  const { value, problem } = await answer(site, request, { signal });
  // A write that was stored before its abort arrived is reported as done.
  if (method !== "POST" || problem) signal?.throwIfAborted();
  const { body, status, headers } = value ?? errorReply(problem, site.parseRoute(request.href)?.format);
  return new Response(method === "HEAD" || NO_BODY_STATUSES.includes(status) ? null : body, {
    status,
    headers,
  });
}

export async function answer(
  site: Site,
  request: SiteRequest,
  options: CallOptions<number>,
): Promise<Outcome<Reply>> {
  const guarded = (work: () => Promise<Reply>): Promise<Outcome<Reply>> =>
    attempt(work).catch(() => ({ problem: { status: 499, cause: "cancelled", message: "Cancelled." } }));
  const routed = runRoute(site, request, options.signal);
  if (routed) return guarded(async () => replyOf(await routed));
  const { signOut } = site.environment;
  if (request.method === "POST" && request.path === "/-/logout" && signOut)
    return guarded(() => signOut().then(() => jsonReply({ ok: true })));
  if (request.method === "POST")
    return guarded(async () => (await import("./writes")).post(site, request, options.signal));
  if (request.method !== "GET" && request.method !== "HEAD")
    return { problem: { status: 405, message: `Method not allowed: ${request.method}` } };

  const format = site.parseRoute(request.href)?.format;
  const renderer = site.renderers.find(({ value }) => value.extension === format);
  if (renderer) return guarded(() => render(site, request, renderer, options.signal));
  return site.call("api", "respond", [request.href.toString()], {
    ...options,
    addenda: await addendaFor(site, request),
  });
}

function markupOf(content: Content): string {
  if (typeof content === "string")
    return content.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return "html" in content ? content.html : new XMLSerializer().serializeToString(content);
}

function replyOf(routed: RouteAnswer): Reply {
  if ("reply" in routed) return routed.reply;
  if ("redirect" in routed)
    return { status: 302, headers: { location: encodeURI(decodeURI(routed.redirect)) }, body: "" };
  return textReply(markupOf(routed.page.content), "text/html; charset=utf-8", routed.page.status);
}

async function render(
  site: Site,
  request: SiteRequest,
  { plugin, value: renderer }: Contribution<OutputRenderer>,
  signal?: AbortSignal,
): Promise<Reply> {
  const page = new Href(request.path.slice(0, -renderer.extension.length - 1), request.href.pairs);
  const found = unwrap(await site.call("api", "rowsAt", [page.toString()], { signal }));
  const context = { ...found, request, rows: found.rows.map((row) => toValues(found.columns, row)) };
  try {
    if (renderer.canRender?.(context) ?? true) return await toReply(await renderer.render(context));
  } catch (error) {
    throw new RequestError(pluginFailure(plugin, `rendering .${renderer.extension}`, error), 500);
  }
  throw new RequestError(`These rows are not available as .${renderer.extension}.`, 404);
}
