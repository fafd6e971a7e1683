import { findBuiltin } from "./builtins";
import type { Plugin } from "./public";

/** Where a plugin's code is, in a form that can be sent to a worker. */
export type PluginCode = { builtin: string } | { url: string; source: string };

export interface LoadedPlugin {
  name: string;
  code: PluginCode;
  plugin: Plugin;
  /** The site's own plugins get only the site's config, so that no link can steer them. */
  isSiteOwned: boolean;
}

async function importModule(code: PluginCode): Promise<{ default?: unknown }> {
  if ("builtin" in code) return findBuiltin(code.builtin)!.load();
  // From its text, every thread runs the same code, and the page's policy need allow no other host.
  const inBrowser = "location" in globalThis;
  const url = inBrowser
    ? URL.createObjectURL(new Blob([code.source], { type: "text/javascript" }))
    : `data:text/javascript,${encodeURIComponent(code.source)}`;
  return (await import(/* @vite-ignore */ url)) as { default?: unknown };
}

/** The hooks may be the module's default export, or its named ones. */
export async function loadPlugin(code: PluginCode, isSiteOwned = false): Promise<LoadedPlugin> {
  const module = await importModule(code);
  const plugin = (module.default ?? module) as Plugin;
  if (typeof plugin !== "object") throw new Error("its default export must be an object of hooks");
  const fileName = "url" in code ? /([^/]*?)(\.m?js)?([?#].*)?$/.exec(code.url)![1]! : code.builtin;
  return { name: String(plugin.name ?? fileName), code, plugin, isSiteOwned };
}
