import { RequestError } from "../core/errors";
import type { Reply } from "../core/formats/reply";
import { Href } from "../core/addresses/href";
import { tildeDecode } from "../core/addresses/tilde";
import type { CustomPage, PluginRequest, Route } from "../plugins/public";
import { pluginFailure, type Contribution } from "../plugins/registry";
import type { Gatekeeper } from "./gatekeeper";

/** The values of a pattern's `{name}` parts, or undefined if the path does not fit it. */
export function matchPath(pattern: string, path: string): Record<string, string> | undefined {
  const names: string[] = [];
  const source = pattern.replace(/\{(\w+)\}|[\\^$.*+?()[\]{}|]/g, (special, name?: string) =>
    name ? (names.push(name), "([^/]+?)") : `\\${special}`,
  );
  const values = new RegExp(`^${source}$`).exec(path)?.slice(1);
  return values && Object.fromEntries(names.map((name, i) => [name, tildeDecode(values[i]!)]));
}

export type RouteAnswer =
  { reply: Reply } | { redirect: string; isPermanent?: boolean } | { page: CustomPage };

export async function toReply(response: Response): Promise<Reply> {
  return {
    status: response.status,
    headers: Object.fromEntries(response.headers),
    body: await response.blob(),
  };
}

/** What a plugin's route makes of the request, or undefined at once if none fits. */
export function runRoute(
  routes: Contribution<Route>[],
  gatekeeper: Gatekeeper,
  request: PluginRequest,
  signal = new AbortController().signal,
): Promise<RouteAnswer> | undefined {
  // An early name for the database `_memory`.
  const moved = request.path.replace(/^\/(:|%3A)memory\1(?=$|[./])/i, "/_memory");
  if (moved !== request.path)
    return Promise.resolve({ redirect: new Href(moved, [...request.args]).toString(), isPermanent: true });
  for (const { plugin, value: route } of routes) {
    const params = matchPath(route.path, request.path);
    if (!params) continue;
    const run = async (): Promise<RouteAnswer> => {
      if (!route.isPublic && !(await gatekeeper.allowed("view-instance")))
        throw new RequestError("Permission denied: you may not see this site.", 403);
      try {
        const answer = await route.handle({ request, params, signal });
        if (answer instanceof Response) return { reply: await toReply(answer) };
        return "redirect" in answer ? answer : { page: answer };
      } catch (error) {
        signal.throwIfAborted();
        throw new RequestError(pluginFailure(plugin, `the route ${route.path}`, error), 500);
      }
    };
    return run();
  }
  return undefined;
}
