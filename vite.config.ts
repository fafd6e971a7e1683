import { resolve } from "node:path";
import { defineConfig, normalizePath } from "vite";
import { BROWSER_TARGETS, supplyBuiltIns } from "./src/tools/browsers/vite-plugin.ts";
import { chunkOf } from "./src/tools/first-load-chunks.ts";
import { serviceWorker } from "./src/tools/service-worker-plugin.ts";

const source = (path: string): string => normalizePath(resolve(import.meta.dirname, "src", path));
const groups = [
  { debugName: "start", name: chunkOf("start", source("ui/main.ts")) },
  { debugName: "shell", name: chunkOf("shell", source("ui/shell/loupe-app.ts"), source("ui/main.ts")) },
];

export default defineConfig({
  base: "./",
  // A missing file must be a 404, as on a static host.
  appType: "mpa",
  plugins: [serviceWorker()],
  worker: { format: "es", plugins: () => [supplyBuiltIns()] },
  // Pre-bundling would part SQLite's own build from its wasm file.
  optimizeDeps: {
    exclude: ["@sqlite.org/sqlite-wasm"],
    entries: ["index.html", "src/worker/worker.ts", "src/importers/import-*.ts", "!**/*.test.ts"],
  },
  build: {
    target: BROWSER_TARGETS,
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    rolldownOptions: {
      output: {
        codeSplitting: {
          includeDependenciesRecursively: false,
          groups,
        },
      },
    },
  },
});
