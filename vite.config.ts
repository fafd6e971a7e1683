import { resolve } from "node:path";
import { defineConfig, normalizePath } from "vite";
import { BROWSER_TARGETS, supplyBuiltIns, webKitWorkerScript } from "./src/tools/browsers/vite-plugin.ts";
import { chunkFileNames, chunkOf } from "./src/tools/first-load-chunks.ts";
import { serviceWorker } from "./src/tools/service-worker-plugin.ts";
import { sqlJsWithoutConstants } from "./src/tools/sqljs-without-constants.ts";
import { withoutPanels } from "./src/tools/worker-without-panels.ts";

/** Every page waits for these plugins' hooks. */
const ALWAYS_ON = ["charts", "map", "enrichments"];

const source = (path: string): string => normalizePath(resolve(import.meta.dirname, "src", path));
const start = ["ui/main.ts", ...ALWAYS_ON.map((name) => `plugins/builtin/${name}/index.ts`)].map(source);
const groups = [
  { debugName: "start", name: chunkOf("start", start) },
  { debugName: "shell", name: chunkOf("shell", [source("ui/shell/loupe-app.ts")], start) },
];

export default defineConfig({
  base: "./",
  // A missing file must be a 404, as on a static host.
  appType: "mpa",
  plugins: [webKitWorkerScript(), serviceWorker()],
  worker: { format: "es", plugins: () => [supplyBuiltIns(), withoutPanels(), sqlJsWithoutConstants()] },
  // Pre-bundling would part SQLite's own build from its wasm file.
  optimizeDeps: {
    exclude: ["@sqlite.org/sqlite-wasm"],
    entries: ["index.html", "src/worker.ts", "src/importers/import-*.ts", "!**/*.test.ts"],
  },
  build: {
    target: BROWSER_TARGETS,
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    rolldownOptions: {
      output: {
        chunkFileNames: chunkFileNames(groups.map(({ debugName }) => debugName)),
        codeSplitting: {
          includeDependenciesRecursively: false,
          groups,
        },
      },
    },
  },
});
