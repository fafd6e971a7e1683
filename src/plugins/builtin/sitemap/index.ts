import type { Plugin, PluginApi } from "../../public";

export default {
  // Visitors have no use for it, so their browsers never load it.
  publish: async (context) => (await import("./sitemap")).publishSitemap(context),
  blockRobotsExtraLines: async ({ loupe }) => (await import("./sitemap")).robotsLines(loupe),
} satisfies Plugin & { blockRobotsExtraLines(context: { loupe: PluginApi }): Promise<string[]> };
