import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { defineConfig, type Plugin } from "vite";

/** SQLite's own build looks for its wasm file beside its script. */
const officialWasm: Plugin = {
  name: "official-wasm",
  generateBundle() {
    const source = readFileSync(
      createRequire(import.meta.url).resolve("@sqlite.org/sqlite-wasm/sqlite3.wasm"),
    );
    this.emitFile({ type: "asset", fileName: "sqlite3.wasm", source });
  },
};

// The command is bundled with all that it uses, so the package has no dependencies to install.
export default defineConfig({
  publicDir: false,
  plugins: [officialWasm],
  // The browser's build of sql.js is the one whose wasm file the app carries.
  resolve: { alias: [{ find: /^sql\.js$/, replacement: "sql.js/dist/sql-wasm-browser.js" }] },
  ssr: { noExternal: true },
  build: {
    ssr: "src/cli/main.ts",
    outDir: "lib",
    target: "node20",
    minify: true,
    rolldownOptions: { output: { entryFileNames: "loupe.js", chunkFileNames: "[name]-[hash].js" } },
  },
});
