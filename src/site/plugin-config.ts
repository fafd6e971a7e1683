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
  { name, isSiteOwned }: LoadedPlugin,
  merged: Config,
  siteConfig: Config,
  resource: Resource = {},
): Settings {
  const fromSite = levelsOf(siteConfig, name, resource);
  if (isSiteOwned) return fromSite.find(Boolean);
  return levelsOf(merged, name, resource)
    .map((settings, level) => settings && { ...settings, ...fromSite[level] })
    .find(Boolean);
}

/** Whether the site's own config lets data go to an address: by `allowed_hosts`, or by a plugin's config naming its origin. */
export function siteAllows(url: URL, { allowed_hosts = [], plugins }: Config): boolean {
  const isListed = allowed_hosts.some((host) =>
    host.startsWith("*.") ? url.hostname.endsWith(host.slice(1)) : host === url.host || host === url.hostname,
  );
  const named = JSON.stringify(plugins ?? {}).match(/(?<=")https?:\/\/[^"/]+/g) ?? [];
  return isListed || named.some((origin) => origin === url.origin);
}
