import { findBuiltin } from "./builtins";
import { hooksOf, importSource, type PluginCode } from "./module";
import type { Plugin } from "./public";

export interface LoadedPlugin {
  name: string;
  code: PluginCode;
  plugin: Plugin;
  /** The site's own plugins get only the site's config, so that no link can steer them. */
  isTrusted: boolean;
}

export async function loadPlugin(code: PluginCode, isTrusted = false): Promise<LoadedPlugin> {
  const plugin = hooksOf(
    await ("builtin" in code ? findBuiltin(code.builtin)!.load() : importSource(code.source)),
  );
  const fileName = "url" in code ? /([^/]*?)(\.m?js)?([?#].*)?$/.exec(code.url)![1]! : code.builtin;
  return { name: String(plugin.name ?? fileName), code, plugin, isTrusted };
}
