import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { transformWithOxc, type Plugin } from "vite";

const SOURCE = "src/ui/offline/service-worker.ts";
const PUBLIC_FILES = ["index.html", "icon.svg", "browser-check.js"];
/** What every site has of `public`: not the sample, nor the config. */
const APP_FILE = /\.(js|svg)$/;
const SECOND_ENGINE = /\/(official-engine-|sqlite3-[\w-]{8}\.wasm)/;
/** SQLite's own build refers to these, but Loupe never runs them. */
const UNUSED = /\/sqlite3-(opfs|worker1)/;

/** Writes `service-worker.js`, with the list of this release's files in it, and `app-files.json`, from which the
 * Publish page learns what to copy. */
export function serviceWorker(): Plugin {
  return {
    name: "loupe-service-worker",
    apply: "build",
    enforce: "post",
    async generateBundle(_options, bundle) {
      for (const name of Object.keys(bundle)) if (UNUSED.test(name)) delete bundle[name];
      const assets = Object.keys(bundle)
        .filter((name) => name.startsWith("assets/"))
        .sort();
      const page = bundle["index.html"];
      const html = page?.type === "asset" ? String(page.source) : "";
      const id = createHash("sha256").update(assets.join()).update(html);
      const release = {
        id: id.digest("hex").slice(0, 12),
        app: [...PUBLIC_FILES, ...assets.filter((name) => !SECOND_ENGINE.test(name))],
        secondEngine: assets.filter((name) => SECOND_ENGINE.test(name)),
      };
      const { code } = await transformWithOxc(readFileSync(SOURCE, "utf8"), SOURCE);
      const source = `const RELEASE = ${JSON.stringify(release)};\n${code.replace(/^export \{\};$/m, "")}`;
      this.emitFile({ type: "asset", fileName: "service-worker.js", source });
      const files = [
        ...readdirSync("public").filter((name) => APP_FILE.test(name)),
        "service-worker.js",
        ...assets,
      ];
      this.emitFile({
        type: "asset",
        fileName: "app-files.json",
        source: JSON.stringify({ files, page: html }),
      });
    },
  };
}
