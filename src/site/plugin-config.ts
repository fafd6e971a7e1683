import type { Resource } from "../core/access/permissions";
import { own } from "../core/config/lookup";
import type { Config } from "../core/config/schema";
import type { LoadedPlugin } from "../plugins/load";

/** The most specific level that has config for the plugin. */
export function pluginConfig(
  { name, isSiteOwned }: LoadedPlugin,
  merged: Config,
  siteConfig: Config,
  { database, table }: Resource = {},
): Record<string, unknown> | undefined {
  const config = isSiteOwned ? siteConfig : merged;
  const ofDatabase = database === undefined ? undefined : own(config.databases, database);
  const ofTable = table === undefined ? undefined : own(ofDatabase?.tables, table);
  return own(ofTable?.plugins, name) ?? own(ofDatabase?.plugins, name) ?? own(config.plugins, name);
}

/** Whether the site's own config lets data go to an address: by `allowed_hosts`, or by a plugin's config naming its origin. */
export function siteAllows(url: URL, { allowed_hosts = [], plugins }: Config): boolean {
  const isListed = allowed_hosts.some((host) =>
    host.startsWith("*.") ? url.hostname.endsWith(host.slice(1)) : host === url.host || host === url.hostname,
  );
  const named = JSON.stringify(plugins ?? {}).match(/(?<=")https?:\/\/[^"/]+/g) ?? [];
  return isListed || named.some((origin) => origin === url.origin);
}
