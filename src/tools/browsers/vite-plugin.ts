import { resolve } from "node:path";
import { normalizePath, type Plugin } from "vite";
import oldest from "./oldest.json" with { type: "json" };

const BUILT_INS = normalizePath(resolve(import.meta.dirname, "../../common/older-browsers.ts"));

/** Syntax and CSS that these lack are rewritten. */
export const BROWSER_TARGETS = Object.entries(oldest).map(([browser, version]) => browser + version);

/** Starts each worker, present or to come, with the built-ins that older browsers lack. */
export function supplyBuiltIns(): Plugin {
  return {
    name: "loupe-supply-built-ins",
    transform(code, id) {
      if (!this.getModuleInfo(id)?.isEntry) return undefined;
      return { code: `import ${JSON.stringify(BUILT_INS)};${code}`, map: null };
    },
  };
}

/**
 * WebKit runs a worker's own script a second time when a later chunk imports it, and two copies then answer each
 * message. So it starts from a script that only imports the real one. Other browsers are spared that request.
 */
export function webKitWorkerScript(): Plugin {
  return {
    name: "loupe-webkit-worker-script",
    enforce: "post",
    generateBundle(_options, bundle) {
      for (const name of Object.keys(bundle)) {
        const hash = /^assets\/worker-([\w-]{8})\.js$/.exec(name)?.[1];
        if (hash)
          this.emitFile({
            type: "asset",
            fileName: `assets/webkit-${hash}.js`,
            source: `import "./worker-${hash}.js";`,
          });
      }
    },
  };
}
