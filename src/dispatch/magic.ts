import { messageOf } from "../common/errors";
import type { Actor } from "../core/access/allow";
import { own } from "../core/config/lookup";
import type { QueryConfig } from "../core/config/schema";
import type { Addenda } from "../core/requests/asked";
import type { PluginRegistry } from "../plugins/registry";
import { toSqlValue } from "../plugins/values";
import { namedParameters } from "../sqlite/sql-text";
import { toHex } from "../sqlite/values";
import type { Environment } from "./environment";
import type { ParsedRequest } from "./request";

/** Where magic parameters get their values. */
export interface MagicContext {
  actor: Actor;
  environment: Environment;
  registry: PluginRegistry;
}

const MOST_RANDOM_CHARACTERS = 65_536;

/** Gives undefined for a key that it does not know. */
type Source = (key: string, request: ParsedRequest) => unknown;

function builtInSources({ actor, environment }: MagicContext, isTrusted: boolean): Record<string, Source> {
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
      if (!isTrusted) throw new Error("only the site's own config may read cookies");
      return headers.cookie
        ?.split("; ")
        .find((pair) => pair.startsWith(`${key}=`))
        ?.slice(key.length + 1);
    },
  };
}

/** The `:_PREFIX_key` parameters of a canned query. The visitor cannot supply one. */
export async function magicParameters(
  context: MagicContext,
  request: ParsedRequest,
  database: string,
  name: string,
  query: QueryConfig,
): Promise<Addenda["magic"]> {
  const trustedQuery = own(own(context.environment.trustedConfig.databases, database)?.queries, name);
  const isTrusted =
    trustedQuery?.sql === query.sql && trustedQuery.on_success_message_sql === query.on_success_message_sql;
  const registered = (await context.registry.collect("registerMagicParameters", {})).flatMap(({ value }) =>
    Object.entries(value),
  );
  const sources = { ...Object.fromEntries(registered), ...builtInSources(context, isTrusted) };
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
