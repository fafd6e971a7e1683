import type { Resource } from "../core/access/permissions";
import { own } from "../core/config/lookup";
import type { Config } from "../core/config/schema";
import type { LoadedPlugin } from "../plugins/load";

type Settings = Record<string, unknown> | undefined;

function levelsOf(config: Config, name: string, { database, table }: Resource): Settings[] {
  const ofDatabase = database === undefined ? undefined : own(config.databases, database);
  const ofTable = table === undefined ? undefined : own(ofDatabase?.tables, table);
  return [ofTable, ofDatabase, config].map((level) => own(level?.plugins, name));
}

/** The most specific level that has config for the plugin. A link never replaces a key that the site set there. */
export function pluginConfig(
  { name, isTrusted }: LoadedPlugin,
  merged: Config,
  trustedConfig: Config,
  resource: Resource = {},
): Settings {
  const trusted = levelsOf(trustedConfig, name, resource);
  if (isTrusted) return trusted.find(Boolean);
  return levelsOf(merged, name, resource)
    .map((settings, level) => settings && { ...settings, ...trusted[level] })
    .find(Boolean);
}
