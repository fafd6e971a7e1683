import { RequestError } from "../errors";
import type { Request } from "../requests/request";
import { sha256Hex } from "./hash";

/** What `?_extra=` can add to a response, by name. */
export type Extras<Subject> = Record<string, { help: string; get(subject: Subject): unknown }>;

export function databaseColor(name: string): string {
  return sha256Hex(name).slice(0, 6);
}

export const COMMON_EXTRAS: Extras<{ request: Request }> = {
  database: { help: "The database's name.", get: ({ request }) => request.database.name },
  database_color: {
    help: "A colour derived from that name.",
    get: ({ request }) => databaseColor(request.database.name),
  },
  debug: { help: "How the path was understood.", get: ({ request }) => ({ url_vars: request.route }) },
  request: {
    help: "The path and its arguments.",
    get: ({ request: { href } }) => ({
      url: href.toString(),
      path: href.path,
      full_path: href.toString(),
      args: new Map(href.pairs.map(([key]) => [key, href.getAll(key)])),
    }),
  },
};

export function askedExtras({ href }: Request): string[] {
  return href.getAll("_extra").flatMap((list) => list.split(",").filter(Boolean));
}

/** @param implied Extras to give although the request does not name them. */
export async function resolveExtras<Subject extends { request: Request }>(
  available: Extras<Subject>,
  subject: Subject,
  implied: string[] = [],
): Promise<Record<string, unknown>> {
  const { href } = subject.request;
  const asked = askedExtras(subject.request);
  const unknown = asked.filter((name) => name !== "extras" && !Object.hasOwn(available, name));
  if (unknown.length > 0) {
    throw new RequestError(`Unknown _extra: ${unknown.join(", ")}. Ask for _extra=extras to list them.`);
  }
  const resolved: Record<string, unknown> = {};
  for (const [name, extra] of Object.entries(available)) {
    if (asked.includes(name) || implied.includes(name)) resolved[name] = await extra.get(subject);
  }
  if (!asked.includes("extras")) return resolved;
  const extras = Object.entries(available).map(([name, { help }]) => {
    const selected = asked.includes(name);
    const toggled = selected ? asked.filter((other) => other !== name) : [...asked, name];
    return {
      name,
      description: help,
      toggle_url: href.set("_extra", toggled.join(",")).toString(),
      selected,
    };
  });
  return { ...resolved, extras };
}
