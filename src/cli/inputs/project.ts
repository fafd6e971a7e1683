import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join, posix, resolve, sep } from "node:path";
import { mergeConfigs } from "../../core/config/lookup";
import { parseConfig } from "../../core/config/parse";
import type { Config } from "../../core/config/schema";
import { findBuiltin } from "../../plugins/builtins";
import { isModule } from "../../sources/config/customisations";
import { filesUnder } from "../package-files";
import { warn } from "../terminal";

export interface ProjectOptions {
  metadata?: string;
  config?: string;
}

/** All that the command line names. */
export interface Project {
  /** Databases, and files to import. */
  dataFiles: string[];
  configFiles: string[];
  /** Its addresses are relative to the site. */
  config: Config;
  /** The plugins, templates and static files, by their path in the site. */
  files: Map<string, string>;
}

const DATABASE_IN_FOLDER = /\.(db|sqlite3?)$/i;
const CONFIG_IN_FOLDER = /^(metadata|datasette|loupe)\.(json|ya?ml)$/;

export async function readProject(paths: string[], options: ProjectOptions): Promise<Project> {
  const missing = [...paths, options.metadata, options.config].find(
    (path) => path !== undefined && !existsSync(path),
  );
  if (missing) throw new Error(`There is no file called ${missing}.`);
  const folders = paths.filter((path) => statSync(path).isDirectory());
  if (folders.length > 1)
    throw new Error("Name only one folder, since a folder holds a whole site's config.");
  const [folder] = folders;
  const inFolder = (pattern: RegExp): string[] =>
    folder
      ? readdirSync(folder)
          .filter((name) => pattern.test(name))
          .sort()
          .map((name) => join(folder, name))
      : [];

  const dataFiles = paths.flatMap((path) => (path === folder ? inFolder(DATABASE_IN_FOLDER) : [path]));
  // Metadata comes first, so that config wins where both have a key.
  const found = inFolder(CONFIG_IN_FOLDER).sort(
    (a, b) => Number(/metadata\.\w+$/.test(b)) - Number(/metadata\.\w+$/.test(a)),
  );
  const configFiles = [...found, ...inFolder(/^settings\.json$/), options.metadata, options.config].filter(
    (path) => path !== undefined,
  );
  const files = new Map<string, string>();
  const configs = [];
  for (const path of configFiles)
    configs.push(withLocalFiles(await readConfigFile(path), dirname(path), files));
  const config = mergeConfigs(...configs);
  return { dataFiles, configFiles, files, config: folder ? withFolderFiles(config, folder, files) : config };
}

/** Any mistake stops the command: an `allow` block that was skipped would publish what it guards. */
async function readConfigFile(path: string): Promise<Config> {
  const text = readFileSync(path, "utf8");
  const { config, errors, warnings } = await parseConfig(
    /(^|[\\/])settings\.json$/.test(path) ? `{"settings": ${text}}` : text,
  );
  const nearMiss = warnings.find((warning) => /(^|\.)(al+o+ws?|permis+ions?|private) means/i.test(warning));
  if (errors.length > 0 || nearMiss)
    throw new Error(`${path}: ${errors.join(" ") || `${nearMiss} Did you mean allow or permissions?`}`);
  for (const warning of warnings) warn(`${path}: ${warning}`);
  return config;
}

function assertInside(folder: string, path: string): void {
  if (realpathSync(path).startsWith(realpathSync(folder) + sep)) return;
  throw new Error(`${path} leads out of ${resolve(folder)}, so it was not taken. Copy it in.`);
}

/** Takes in the files that a config names by a path, which is relative to that config. */
function withLocalFiles(config: Config, folder: string, files: Map<string, string>): Config {
  const take = (address: string): string => {
    if (/^([a-z][a-z\d+.-]*:|\/\/)/i.test(address)) return address;
    // Datasette's configs write /static/…, which under a sub-path must be relative.
    const name = posix.normalize(address.replace(/^\//, "").replace(/[?#].*/, ""));
    const path = join(folder, name);
    if (!existsSync(path)) throw new Error(`The config names ${address}, but there is no file at ${path}.`);
    assertInside(folder, path);
    files.set(name, path);
    return name;
  };
  const takeEntry = <Entry extends { url: string }>(entry: string | Entry): string | Entry =>
    typeof entry === "string" ? take(entry) : { ...entry, url: take(entry.url) };
  for (const entry of config.install ?? []) {
    if (!isModule(entry) && !findBuiltin(entry))
      warn(`${entry} is a Python package, which Loupe cannot run.`);
  }
  return {
    ...config,
    install: config.install?.map((entry) => (isModule(entry) ? take(entry) : entry)),
    templates: config.templates?.map(take),
    extra_css_urls: config.extra_css_urls?.map(takeEntry),
    extra_js_urls: config.extra_js_urls?.map(takeEntry),
  };
}

/** Datasette's configuration directory: `static/`, `templates/` and `plugins/`. */
function withFolderFiles(config: Config, folder: string, files: Map<string, string>): Config {
  const take = (part: string, wanted: RegExp): string[] =>
    [...filesUnder(join(folder, part))].flatMap(([name, path]) => {
      if (part === "plugins" && name.endsWith(".py"))
        warn(`${path} is a Python plugin, which Loupe cannot run.`);
      if (!wanted.test(name)) return [];
      assertInside(folder, path);
      files.set(`${part}/${name}`, path);
      return [`${part}/${name}`];
    });
  const joined = (listed: string[] = [], found: string[]): string[] | undefined =>
    listed.length + found.length > 0 ? [...new Set([...listed, ...found])] : undefined;
  take("static", /./);
  return {
    ...config,
    install: joined(config.install, take("plugins", /\.m?js$/)),
    templates: joined(config.templates, take("templates", /\.html$/)),
  };
}
