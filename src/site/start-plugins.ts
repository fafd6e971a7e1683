import { ACTIONS, decisionKey, scopeOf } from "../core/access/permissions";
import { mergeConfigs } from "../core/config/lookup";
import type { Config } from "../core/config/schema";
import type { ExpressionFacet } from "../core/extensions";
import { MEMORY_DATABASE } from "../core/href";
import type { LoadedPlugin } from "../plugins/load";
import type { InstanceSpec } from "../worker/protocol";
import { pluginConfig } from "./plugin-config";
import type { Site, SiteRequest } from "./site";

/** What workers must know of the plugins before they open a database. */
export function describePlugins(
  plugins: LoadedPlugin[],
  databases: string[],
  config: Config,
  siteConfig: Config,
): Pick<InstanceSpec, "plugins" | "connectionPlugins"> {
  const connectionPlugins = plugins
    .filter(({ plugin }) => plugin.prepareConnection)
    .map((loaded) => {
      const configs = [...databases, MEMORY_DATABASE].map(
        (database) => [database, pluginConfig(loaded, config, siteConfig, { database })] as const,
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

export async function startPlugins(site: Site, request: SiteRequest): Promise<void> {
  const { registry, runner } = site;
  const [found] = site.actor === null ? await registry.collect("actorFromRequest", { request }) : [];
  const actor =
    found && registry.guardNow(found.plugin, "actorFromRequest", () => structuredClone(found.value));
  if (actor) runner.update({ actor });

  const added = await configsFromPlugins(site);
  // What the publisher wrote wins over what a plugin works out.
  if (added.length > 0) runner.update({ config: mergeConfigs(...added, site.config) });
  const facetClasses = (await registry.items("registerFacetClasses", {})).flatMap(
    ({ plugin, value }) =>
      registry.guardNow(plugin, "registerFacetClasses", () => toExpressionFacet(value)) ?? [],
  );
  if (facetClasses.length > 0) runner.update({ facetClasses });

  site.routes = (await registry.items("registerRoutes", {})).filter(({ plugin, value }) =>
    registry.guardNow(plugin, "registerRoutes", () => value.path.startsWith("/")),
  );
  site.renderers = await registry.items("registerOutputRenderer", {});
  site.columnTypes = await registry.items("registerColumnTypes", {});
  const actions = await registry.items("registerActions", {});
  site.actionDefaults = new Map(actions.map(({ value }) => [value.name, value.byDefault ?? false]));
  await decidePermissions(site);
  await registry.collect("startup", {});
}

function toExpressionFacet({ type, sql, suggestIf }: ExpressionFacet): ExpressionFacet {
  const isNew = /^[a-z]\w*$/.test(type) && !/^(column|date|array|size)$/.test(type);
  if (!isNew || typeof sql !== "string") throw new Error("a facet class needs a new `type` and its `sql`");
  return { type, sql, suggestIf: suggestIf && new RegExp(suggestIf) };
}

async function configsFromPlugins({ registry, runner }: Site): Promise<Config[]> {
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

/** Workers cannot ask a plugin, so each is asked here about all that there is. */
export async function decidePermissions(site: Site): Promise<void> {
  if (!site.registry.has("permissionAllowed")) return;
  const decisions = new Map<string, boolean>();
  for (const resource of (await site.runner.call("rows", "resources", [])).value ?? []) {
    for (const [action, { on }] of Object.entries(ACTIONS)) {
      for (const actor of on === resource.kind ? new Set([site.actor, null]) : []) {
        const decision = await site.askPlugins(actor, action, scopeOf(action, resource));
        if (decision !== undefined) decisions.set(decisionKey(actor === null, action, resource), decision);
      }
    }
  }
  site.runner.update({ decisions });
}
