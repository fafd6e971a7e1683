import { defineConfig } from "vite";
import { serviceWorker } from "./src/tools/service-worker-plugin.ts";

export default defineConfig({
  base: "./",
  // A missing file must be a 404, as on a static host.
  appType: "mpa",
  plugins: [serviceWorker()],
  worker: { format: "es" },
  // Pre-bundling would part SQLite's own build from its wasm file.
  optimizeDeps: { exclude: ["@sqlite.org/sqlite-wasm"], entries: ["index.html", "src/worker/worker.ts"] },
  build: {
    target: "es2022",
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
  },
});
