import { own } from "../core/config/lookup";
import type { QueryConfig } from "../core/config/schema";
import type { Addenda } from "../core/extensions";
import { toSqlValue } from "../plugins/values";
import { messageOf } from "../sqlite/errors";
import { namedParameters } from "../sqlite/sql-text";
import { toHex } from "../sqlite/values";
import type { Site, SiteRequest } from "./site";

const MOST_RANDOM_CHARACTERS = 65_536;

/** Gives undefined for a key that it does not know. */
type Source = (key: string, request: SiteRequest) => unknown;

function builtInSources({ actor, environment }: Site, isSiteOwn: boolean): Record<string, Source> {
  const now = new Date();
  const headers = environment.headers();
  return {
    now: (key) =>
      own(
        {
          epoch: Math.floor(now.getTime() / 1000),
          date_utc: now.toISOString().slice(0, 10),
          datetime_utc: `${now.toISOString().slice(0, 19)}Z`,
        },
        key,
      ),
    random(key) {
      const length = Number(/^chars_(\d+)$/.exec(key)?.[1]);
      if (!(length <= MOST_RANDOM_CHARACTERS)) return undefined;
      return toHex(crypto.getRandomValues(new Uint8Array(Math.ceil(length / 2)))).slice(0, length);
    },
    actor(key) {
      if (!actor) throw new Error("nobody is signed in");
      const value = own(actor, key);
      return typeof value === "object" && value !== null ? JSON.stringify(value) : value;
    },
    header(key, request) {
      const name = key.replaceAll("_", "-").toLowerCase();
      return name === "cookie"
        ? undefined
        : ((/^[\w-]+$/.test(name) ? request.headers.get(name) : null) ?? own(headers, name));
    },
    cookie(key) {
      // Other sites share this origin's cookies, so a link must not be able to read them.
      if (!isSiteOwn) throw new Error("only the site's own config may read cookies");
      return headers.cookie
        ?.split("; ")
        .find((pair) => pair.startsWith(`${key}=`))
        ?.slice(key.length + 1);
    },
  };
}

/** The `:_PREFIX_key` parameters of a canned query. The visitor cannot supply one. */
export async function magicParameters(
  site: Site,
  request: SiteRequest,
  database: string,
  name: string,
  query: QueryConfig,
): Promise<Addenda["magic"]> {
  const siteQuery = own(own(site.environment.siteConfig.databases, database)?.queries, name);
  const isSiteOwn =
    siteQuery?.sql === query.sql && siteQuery.on_success_message_sql === query.on_success_message_sql;
  const registered = (await site.registry.collect("registerMagicParameters", {})).flatMap(({ value }) =>
    Object.entries(value),
  );
  const sources = { ...Object.fromEntries(registered), ...builtInSources(site, isSiteOwn) };
  const magic: Addenda["magic"] = new Map();
  for (const parameter of namedParameters(`${query.sql}\n${query.on_success_message_sql ?? ""}`)) {
    const [, prefix = "", key = ""] = /^_([^_]+)_(.+)$/.exec(parameter) ?? [];
    const source = own(sources, prefix);
    if (!source) continue;
    try {
      const value = await source(key, request);
      magic.set(
        parameter,
        value === undefined
          ? { refusal: `there is no ${prefix} value called ${key}` }
          : { value: toSqlValue(value) },
      );
    } catch (error) {
      magic.set(parameter, { refusal: messageOf(error) });
    }
  }
  return magic;
}
