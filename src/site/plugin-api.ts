import { RequestError, type Outcome } from "../core/errors";
import { databasePath, Href, queryHref, tablePath } from "../core/href";
import type { Column } from "../core/schema/table-info";
import { encodeKey } from "../core/table/keys";
import type { LoadedPlugin } from "../plugins/load";
import type { PluginApi, Urls } from "../plugins/public";
import { toParams, toSqlValue, toValues } from "../plugins/values";
import { quoteName } from "../sqlite/sql-text";
import { pluginConfig } from "./plugin-config";
import type { Site } from "./site";

const DEFAULT_ROW_LIMIT = 1000;

/** The value, or the problem as an exception. */
export function unwrap<T>({ value, problem }: Outcome<T>): T {
  if (problem?.cause === "cancelled") throw new DOMException(problem.message, "AbortError");
  if (problem) throw new RequestError(problem.message, problem.status);
  return value;
}

function urlsFor(base: string): Urls {
  return {
    base,
    database: databasePath,
    table: tablePath,
    query: queryHref,
    link: (path) => `#${path}`,
    row(database, table, key) {
      // Each value is written plainly, which its column converts back.
      const columns = key.map(
        (value) => ({ affinity: typeof value === "string" ? "TEXT" : "NUMERIC" }) as Column,
      );
      return `${tablePath(database, table)}/${encodeKey(key.map(toSqlValue), columns)}`;
    },
  };
}

export function createPluginApi(site: Site, plugin: LoadedPlugin): PluginApi {
  const { environment } = site;
  const { baseUrl, siteConfig } = environment;
  return {
    urls: urlsFor(baseUrl),
    quoteName,
    get databases() {
      return site.runner.spec.databases.map(({ name }) => name);
    },
    get actor() {
      return site.actor;
    },
    config: (scope) => pluginConfig(plugin, site.config, siteConfig, scope),

    async query(database, sql, params, { limit = DEFAULT_ROW_LIMIT, signal } = {}) {
      const query = { database, sql, params: toParams(params), limit };
      const { columns, rows, truncated } = unwrap(await site.call("api", "pluginQuery", [query], { signal }));
      return { columns, truncated, rows: rows.map((row) => toValues(columns, row)) };
    },
    write: async (database, statements, options) =>
      (await import("./writes")).writeStatements(site, database, statements, options?.signal),
    fetch: (path, init) => site.fetch(path, init),
    async selection(path) {
      const everyColumn = Href.parse(path).without("_next", "_col", "_nocol").set("_size", "0");
      const { sql, params, columns, primaryKeys } = unwrap(
        await site.call("api", "rowsAt", [everyColumn.toString()]),
      );
      return { sql, params, columns, primaryKeys };
    },

    navigate: (path, options) => environment.navigate(path, options),
    notify: (text, level = "info") => environment.notify({ level, text: String(text) }),

    mayContact: (address) => site.mayContact(address),
    allowContact: (address) => void site.agreedOrigins.add(new URL(address, baseUrl).origin),

    allowed: (action, resource) => site.allowed(action, resource),
    signIn: (actor, bearer) => environment.signIn(actor, bearer),
    async actorsFromIds(ids) {
      const known = (await site.registry.collect("actorsFromIds", { ids })).map(({ value }) => value);
      return Object.fromEntries(
        ids.map((id) => [id, known.find((actors) => Object.hasOwn(actors, id))?.[id] ?? { id }]),
      );
    },

    trackEvent: (name, properties) => void site.trackEvent(name, properties),
    callHook: async (name, context = {}) =>
      (await site.registry.collect(name, context)).map(({ value }) => value),
  };
}
