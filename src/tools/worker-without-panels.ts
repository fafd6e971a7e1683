import type { Plugin } from "vite";

const ONLY_FOR_A_PAGE = /\/plugins\/builtin\/(\w+\/panel\.ts|.*\.css)$/;

/**
 * A worker loads the built-in plugins to publish a site, and never draws their panels. Left in its bundle, they would
 * put a second copy of the chart and map libraries in every site.
 */
export function withoutPanels(): Plugin {
  return {
    name: "loupe-worker-without-panels",
    enforce: "pre",
    async resolveId(source, importer) {
      if (!importer?.includes("/plugins/builtin/")) return null;
      const resolved = await this.resolve(source, importer);
      return resolved && ONLY_FOR_A_PAGE.test(resolved.id) ? "\0nothing" : resolved;
    },
    load: (id) => (id === "\0nothing" ? "export {};" : undefined),
  };
}
