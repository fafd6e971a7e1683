import type { Plugin } from "./public";

/** Where a plugin's code is, in a form that can be sent to a worker. */
export type PluginCode = { builtin: string } | { url: string; source: string };

export interface PluginModule {
  default?: unknown;
}

/** From its text, every thread runs the same code, and the page's policy need allow no other host. */
export async function importSource(source: string): Promise<PluginModule> {
  const inBrowser = "location" in globalThis;
  const url = inBrowser
    ? URL.createObjectURL(new Blob([source], { type: "text/javascript" }))
    : `data:text/javascript,${encodeURIComponent(source)}`;
  return (await import(/* @vite-ignore */ url)) as PluginModule;
}

/** The hooks may be the module's default export, or its named ones. */
export function hooksOf(module: PluginModule): Plugin {
  const plugin = module.default ?? module;
  if (typeof plugin !== "object") throw new Error("its default export must be an object of hooks");
  return plugin;
}
