import type { Plugin } from "../../public";

export default {
  // Visitors have no use for it, so their browsers never load it.
  publish: async (context) => (await import("./sitemap")).publishSitemap(context),
} satisfies Plugin;
