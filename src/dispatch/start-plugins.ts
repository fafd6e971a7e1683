import { mergeConfigs } from "../core/config/merge";
import type { Config } from "../core/config/schema";
import type { ExpressionFacet } from "../core/facets/facet-types";
import { MEMORY_DATABASE } from "../core/addresses/href";
import type { LoadedPlugin } from "../plugins/load";
import type { ColumnType, OutputRenderer, PluginRequest, Route } from "../plugins/public";
import type { Contribution, PluginRegistry } from "../plugins/registry";
import type { Runner } from "../worker/backend";
import type { InstanceSpec } from "../worker/protocol";
import { pluginConfig } from "./plugin-config";

/** What plugins registered as they started. */
export interface Registered {
  routes: Contribution<Route>[];
  renderers: Contribution<OutputRenderer>[];
  columnTypes: Contribution<ColumnType>[];
  actionDefaults: Map<string, boolean>;
}

export const NOTHING_REGISTERED: Registered = {
  routes: [],
  renderers: [],
  columnTypes: [],
  actionDefaults: new Map(),
};

/** What workers must know of the plugins before they open a database. */
export function describePlugins(
  plugins: LoadedPlugin[],
  databases: string[],
  config: Config,
  trustedConfig: Config,
): Pick<InstanceSpec, "plugins" | "connectionPlugins"> {
  const connectionPlugins = plugins
    .filter(({ plugin }) => plugin.prepareConnection)
    .map((loaded) => {
      const configs = [...databases, MEMORY_DATABASE].map(
        (database) => [database, pluginConfig(loaded, config, trustedConfig, { database })] as const,
      );
      return { name: loaded.name, code: loaded.code, configs: new Map(configs) };
    });
  const summaries = plugins.map(({ name, plugin }) => {
    const hooks = Object.entries(plugin).flatMap(([hook, value]) =>
      typeof value === "function" ? [hook] : [],
    );
    return {
      name,
      static: false,
      templates: false,
      version: plugin.version === undefined ? null : String(plugin.version),
      hooks: hooks.sort(),
    };
  });
  return { plugins: summaries, connectionPlugins };
}

export async function startPlugins(
  runner: Runner,
  registry: PluginRegistry,
  request: PluginRequest,
): Promise<Registered> {
  const [found] = runner.spec.actor ? [] : await registry.collect("actorFromRequest", { request });
  const actor =
    found && registry.guardNow(found.plugin, "actorFromRequest", () => structuredClone(found.value));
  if (actor) runner.update({ actor });

  const added = await configsFromPlugins(runner, registry);
  // What the publisher wrote wins over what a plugin works out.
  if (added.length > 0) runner.update({ config: mergeConfigs(...added, runner.spec.config) });
  const facetClasses = (await registry.items("registerFacetClasses", {})).flatMap(
    ({ plugin, value }) =>
      registry.guardNow(plugin, "registerFacetClasses", () => toExpressionFacet(value)) ?? [],
  );
  if (facetClasses.length > 0) runner.update({ facetClasses });

  const routes = (await registry.items("registerRoutes", {})).filter(({ plugin, value }) =>
    registry.guardNow(plugin, "registerRoutes", () => value.path.startsWith("/")),
  );
  const renderers = await registry.items("registerOutputRenderer", {});
  const columnTypes = await registry.items("registerColumnTypes", {});
  const actions = await registry.items("registerActions", {});
  const actionDefaults = new Map(actions.map(({ value }) => [value.name, value.byDefault ?? false]));
  return { routes, renderers, columnTypes, actionDefaults };
}

function toExpressionFacet({ type, sql, suggestIf }: ExpressionFacet): ExpressionFacet {
  const isNew = /^[a-z]\w*$/.test(type) && !/^(column|date|array|size)$/.test(type);
  if (!isNew || typeof sql !== "string") throw new Error("a facet class needs a new `type` and its `sql`");
  return { type, sql, suggestIf: suggestIf && new RegExp(suggestIf) };
}

async function configsFromPlugins(runner: Runner, registry: PluginRegistry): Promise<Config[]> {
  const given = await registry.collect("getMetadata", {});
  for (const { name: database } of registry.has("cannedQueries") ? runner.spec.databases : []) {
    const queries = await registry.collect("cannedQueries", { database });
    given.push(
      ...queries.map(({ plugin, value }) => ({
        plugin,
        value: { databases: { [database]: { queries: value } } },
      })),
    );
  }
  if (given.length === 0) return [];
  const { validateConfig } = await import("../core/config/parse");
  return given.flatMap(({ plugin, value }) => {
    const checked = registry.guardNow(plugin, "its config", () => {
      const { config, errors } = validateConfig(JSON.parse(JSON.stringify(value)));
      if (errors.length > 0) throw new Error(errors.join(" "));
      return config;
    });
    return checked ?? [];
  });
}
