import { isGrouped } from "../common/table-address";
import { unwrap, type Outcome } from "../core/errors";
import { databasePath, Href, queryHref, tablePath } from "../core/addresses/href";
import { bareRows } from "../core/grouping/asked";
import type { Column } from "../core/schema/table-info";
import { encodeKey } from "../core/table/keys";
import { filterKey, pairFor } from "../core/table/filter-pairs";
import type { LoadedPlugin } from "../plugins/load";
import type { PluginApi, Urls } from "../plugins/public";
import { toParams, toSqlValue, toValues } from "../plugins/values";
import { quoteName } from "../sqlite/sql-text";
import type { TaskResult } from "../worker/tasks";
import type { Contacts } from "./contacts";
import { pluginConfig } from "./plugin-config";
import { rowSet, type AskAboutRows } from "./row-set";
import type { WriteContext } from "./writes";

const DEFAULT_ROW_LIMIT = 1000;

function urlsFor(base: string): Urls {
  return {
    base,
    database: databasePath,
    table: tablePath,
    query: queryHref,
    link: (path) => `#${path}`,
    filter(column, value, operator) {
      const [key, text] = pairFor(column, toSqlValue(value), operator === "in");
      return [operator === undefined || operator === "in" ? key : filterKey(column, operator), text];
    },
    row(database, table, key) {
      // Each value is written plainly, which its column converts back.
      const columns = key.map(
        (value) => ({ affinity: typeof value === "string" ? "TEXT" : "NUMERIC" }) as Column,
      );
      return `${tablePath(database, table)}/${encodeKey(key.map(toSqlValue), columns)}`;
    },
  };
}

/** What a plugin's `loupe` acts on. */
export interface PluginContext extends WriteContext {
  contacts: Contacts;
  fetch: PluginApi["fetch"];
  ask(name: "rowsAt", address: string): Promise<Outcome<TaskResult<"rowsAt">>>;
  ask(
    name: "aboutRows",
    address: string,
    options: { signal?: AbortSignal },
    question: Parameters<AskAboutRows>[1],
  ): ReturnType<AskAboutRows>;
}

export function createPluginApi(context: PluginContext, plugin: LoadedPlugin): PluginApi {
  const { environment, runner, registry, gatekeeper, contacts } = context;
  const { baseUrl, trustedConfig } = environment;
  return {
    urls: urlsFor(baseUrl),
    quoteName,
    get databases() {
      return runner.spec.databases.map(({ name }) => name);
    },
    get actor() {
      return runner.spec.actor ?? null;
    },
    config: (scope) => pluginConfig(plugin, runner.spec.config, trustedConfig, scope),

    async query(database, sql, params, { limit = DEFAULT_ROW_LIMIT, signal } = {}) {
      const query = { database, sql, params: toParams(params), limit };
      const { columns, rows, truncated } = unwrap(await runner.call("pluginQuery", [query], { signal }));
      return { columns, truncated, exactRows: rows, rows: rows.map((row) => toValues(columns, row)) };
    },
    write: async (database, statements, options) =>
      (await import("./writes")).writeStatements(context, database, statements, options?.signal),
    fetch: (path, init) => context.fetch(path, init),
    async selection(path, fields = []) {
      const href = Href.parse(path);
      // On a summary's page, what is selected is still the table's rows.
      const rows = isGrouped(href) ? bareRows(href) : href;
      const everyColumn = rows.without("_next", "_col", "_nocol").set("_size", "0");
      const { sql, params, columns, primaryKeys } = unwrap(
        await context.ask(
          "rowsAt",
          fields.reduce((all, name) => all.add("_col", name), everyColumn).toString(),
        ),
      );
      return { sql, params, columns, primaryKeys };
    },

    rows: (source, { signal } = {}) =>
      rowSet(source, (address, question) => context.ask("aboutRows", address, { signal }, question)),

    navigate: (path, options) => environment.navigate(path, options),
    notify: (text, level = "info") => environment.notify({ level, text: String(text) }),

    mayContact: (address) => contacts.mayContact(address),
    allowContact: (address) => contacts.allow(address),

    allowed: (action, resource) => gatekeeper.allowed(action, resource),
    signIn: (actor, bearer) => environment.signIn(actor, bearer),
    async actorsFromIds(ids) {
      const known = (await registry.collect("actorsFromIds", { ids })).map(({ value }) => value);
      return Object.fromEntries(
        ids.map((id) => [id, known.find((actors) => Object.hasOwn(actors, id))?.[id] ?? { id }]),
      );
    },

    trackEvent: (name, properties) => void registry.trackEvent(name, runner.spec.actor ?? null, properties),
    callHook: async (name, given = {}) => (await registry.collect(name, given)).map(({ value }) => value),
  };
}
