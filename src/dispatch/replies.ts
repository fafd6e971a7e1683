import { RequestError, type Outcome } from "../core/errors";
import { errorReply, textReply, type Reply } from "../core/formats/reply";
import type { Content, OutputRenderer } from "../plugins/public";
import { pluginFailure, type Contribution } from "../plugins/registry";
import { toValues } from "../plugins/values";
import type { TaskResult } from "../worker/tasks";
import type { ParsedRequest, RequestParts } from "./request";
import { toReply, type RouteAnswer } from "./routes";

// Between the web's requests and responses and Loupe's. The first page needs none of it.

const NO_BODY_STATUSES = [204, 205, 304];

/** A whole address may be given in place of a path: the app's own, or a Datasette's. */
export function pathOf(target: string): string {
  if (!/^https?:/.test(target)) return target.replace(/^#/, "");
  const { hash, pathname, search } = new URL(target);
  return hash.startsWith("#/") ? hash.slice(1) : pathname + search;
}

export async function partsOf({ method = "GET", headers, body }: RequestInit): Promise<RequestParts> {
  const text =
    body instanceof FormData
      ? new URLSearchParams([...body] as [string, string][]).toString()
      : await new Response(body).text();
  return { method: method.toUpperCase(), headers, body: text };
}

export function toResponse({ value, problem }: Outcome<Reply>, { method, route }: ParsedRequest): Response {
  const { body, status, headers } = value ?? errorReply(problem, route?.format);
  return new Response(method === "HEAD" || NO_BODY_STATUSES.includes(status) ? null : body, {
    status,
    headers,
  });
}

function markupOf(content: Content): string {
  if (typeof content === "string")
    return content.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return "html" in content ? content.html : new XMLSerializer().serializeToString(content);
}

export function routedReply(routed: RouteAnswer): Reply {
  if ("reply" in routed) return routed.reply;
  if ("redirect" in routed) {
    const location = routed.redirect.replace(/[^!-~]+/g, encodeURI);
    return { status: routed.isPermanent ? 301 : 302, headers: { location }, body: "" };
  }
  return textReply(markupOf(routed.page.content), "text/html; charset=utf-8", routed.page.status);
}

export async function renderedReply(
  { plugin, value: renderer }: Contribution<OutputRenderer>,
  request: ParsedRequest,
  found: TaskResult<"rowsAt">,
): Promise<Reply> {
  const context = { ...found, request, rows: found.rows.map((row) => toValues(found.columns, row)) };
  try {
    if (renderer.canRender?.(context) ?? true) return await toReply(await renderer.render(context));
  } catch (error) {
    throw new RequestError(pluginFailure(plugin, `rendering .${renderer.extension}`, error), 500);
  }
  throw new RequestError(`These rows are not available as .${renderer.extension}.`, 404);
}
