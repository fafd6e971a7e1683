import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { Engines } from "../sqlite/engines/engines";

/** The built app, which the package carries beside the built command. */
const APP_FOLDER = fileURLToPath(new URL(/* @vite-ignore */ "../dist", import.meta.url));

/** Every file under a folder, by its path within it. Hidden files are left out. */
export function filesUnder(folder: string): Map<string, string> {
  if (!existsSync(folder)) return new Map();
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((path) => join(folder, path));
  const entries = paths.map((path) => [relative(folder, path).split(sep).join("/"), path] as const);
  return new Map(entries.filter(([name, path]) => !/(^|\/)\./.test(name) && statSync(path).isFile()).sort());
}

export function appFiles(): Map<string, string> {
  const files = filesUnder(APP_FOLDER);
  if (!files.has("index.html")) throw new Error("The app has not been built. Run npm run build.");
  return files;
}

/** The built app and command, and the licence, by their paths in the package. */
export function packageFiles(): Map<string, string> {
  const root = dirname(APP_FOLDER);
  const built = ["dist", "lib"].flatMap((folder) =>
    [...filesUnder(join(root, folder)).keys()].map((name) => `${folder}/${name}`),
  );
  const names = [...built, "LICENSE"].filter((name) => existsSync(join(root, name)));
  return new Map(names.map((name) => [name, join(root, name)]));
}

let loaded: Engines | undefined;

export function engines(): Engines {
  if (loaded) return loaded;
  const [, wasm] = [...appFiles()].find(([name]) => /^assets\/sql-wasm.*\.wasm$/.test(name))!;
  return (loaded = new Engines(new WebAssembly.Module(readFileSync(wasm))));
}
