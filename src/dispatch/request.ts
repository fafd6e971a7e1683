import type { Asked } from "../core/requests/asked";
import { Href } from "../core/addresses/href";
import { parseRoute, type Route } from "../core/addresses/routes";
import type { PluginRequest } from "../plugins/public";

export interface ParsedRequest extends PluginRequest {
  href: Href;
  /** Absent when the path has too many segments. */
  route: Route | undefined;
}

export interface RequestParts {
  method?: string;
  headers?: HeadersInit;
  body?: string;
}

/** @param formats The extensions that a path may end in. */
export function parseRequest(
  address: string,
  formats: readonly string[],
  { method = "GET", headers, body = "" }: RequestParts = {},
): ParsedRequest {
  const href = Href.parse(address);
  return {
    href,
    route: parseRoute(href, formats),
    method,
    body,
    path: href.path,
    args: new URLSearchParams(href.pairs as [string, string][]),
    headers: new Headers(headers),
  };
}

export function toAsked({ href, route }: ParsedRequest, addenda?: Asked["addenda"]): Asked {
  return { path: href.path, pairs: href.pairs, route, addenda };
}
