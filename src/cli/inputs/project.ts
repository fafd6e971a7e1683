import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { mergeConfigs } from "../../core/config/merge";
import type { Config } from "../../core/config/schema";
import type { SiteProject } from "../../publishing/project";
import { detectLanguage } from "../../templates/language";
import { templateName } from "../../templates/names";
import { isModule } from "../../sources/config/customisations";
import { IGNORED_FLAGS } from "../datasette-arguments";
import { readTokens } from "../tokens";
import { checkedConfig, readConfigFile, type Remarks } from "./config-files";
import { documentOfFlags, isScript, mountsOf, type ProjectOptions } from "./flags";
import { OwnFiles } from "./own-files";
import { eachPackage, impliedPlugins, withoutPythonPackages } from "./python-plugins";

/** All that the command line names. */
export interface Project extends SiteProject {
  /** Databases, and files to import. */
  dataFiles: string[];
  remarks: Remarks;
}

const DATABASE_IN_FOLDER = /\.(db|sqlite3?)$/i;
const CONFIG_IN_FOLDER = /^(metadata|datasette|loupe)\.(json|ya?ml)$/;
/** Leaving these out changes what the site can do. */
const MISSED_FLAGS = ["--spatialite", "--load-extension", "--plugin-secret"];

function joined(...lists: (string[] | undefined)[]): string[] | undefined {
  const all = [...new Set(lists.flatMap((list) => list ?? []))];
  return all.length > 0 ? all : undefined;
}

function assertExist(paths: string[], options: ProjectOptions): void {
  const missing = [...paths, options.metadata, options.config].find(
    (path) => path !== undefined && !existsSync(path),
  );
  if (missing) throw new Error(`There is no file called ${missing}.`);
  for (const folder of [
    options.templateDir,
    options.pluginsDir,
    ...mountsOf(options).map(([, one]) => one),
  ]) {
    if (folder !== undefined && !statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw new Error(`There is no folder called ${folder}.`);
  }
}

export async function readProject(paths: string[], options: ProjectOptions): Promise<Project> {
  const { immutable = [] } = options;
  assertExist([...paths, ...immutable], options);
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
  dataFiles.push(
    ...immutable.filter((path) => !dataFiles.some((other) => realpathSync(other) === realpathSync(path))),
  );
  // Metadata comes first, so that config wins where both have a key.
  const found = inFolder(CONFIG_IN_FOLDER).sort(
    (a, b) => Number(/metadata\.\w+$/.test(b)) - Number(/metadata\.\w+$/.test(a)),
  );
  const configFiles = [...found, ...inFolder(/^settings\.json$/), options.metadata, options.config].filter(
    (path) => path !== undefined,
  );
  const remarks: Remarks = { differences: [], notes: [] };
  for (const flag of new Set(options.ignored)) {
    const text = `${flag} was ignored: ${IGNORED_FLAGS.get(flag)?.[1]}.`;
    if (MISSED_FLAGS.includes(flag)) remarks.differences.push(`${text} Take it out of the command.`);
    else remarks.notes.push(text);
  }

  const files = new OwnFiles(remarks);
  if (folder) files.mount("static", join(folder, "static"));
  for (const [place, source] of mountsOf(options)) files.mount(place, source);
  const configs = [];
  for (const path of configFiles)
    configs.push(files.takeNamedBy(await readConfigFile(path, remarks), dirname(path)));
  configs.push(files.takeNamedBy(checkedConfig(documentOfFlags(options), "--setting", remarks), "."));
  const config = withFolders(mergeConfigs(...configs), files, folder, options, remarks);
  const inputs = [...dataFiles, ...configFiles].map((path) => realpathSync(path));
  const isInput = (path: string): boolean => inputs.includes(realpathSync(path));
  return { dataFiles, files, remarks, config, isInput, readTokens };
}

/** Adds the plugins and templates of the flags, or else those of Datasette's configuration folder. */
function withFolders(
  given: Config,
  files: OwnFiles,
  folder: string | undefined,
  options: ProjectOptions,
  remarks: Remarks,
): Config {
  const {
    pluginsDir = folder && join(folder, "plugins"),
    templateDir = folder && join(folder, "templates"),
  } = options;
  const templates = joined(given.templates, templateDir ? files.mountTemplates(templateDir) : []);
  const listed = withoutPythonPackages(
    given.install?.flatMap((entry) => (isModule(entry) ? entry : eachPackage(entry))) ?? [],
    isModule,
    remarks,
  );
  const asked = withoutPythonPackages(options.install?.flatMap(eachPackage) ?? [], isScript, remarks).map(
    (entry) => (isScript(entry) ? files.take(entry, ".") : entry),
  );
  const install = joined(listed, asked, pluginsDir ? files.mountPlugins(pluginsDir) : []);
  const sourcesOf = (names: string[] = []): Map<string, string> =>
    new Map(names.filter((name) => files.has(name)).map((name) => [templateName(name), files.textOf(name)]));

  const sources = sourcesOf(templates);
  let language = given.template_language ?? (options.templateDir ? "jinja" : undefined);
  if (!language && sources.size > 0) {
    language = detectLanguage(sources);
    const [taken, other] = language === "jinja" ? ["Jinja", "liquid"] : ["Liquid", "jinja"];
    remarks.notes.push(
      `The templates were taken as ${taken}. If that is wrong, set template_language to ${other} in the config.`,
    );
  }
  const implied = impliedPlugins(
    { ...given, install },
    [...sources.values()],
    [...sourcesOf(install).values()],
  );
  remarks.notes.push(...implied.map((name) => `${name} was switched on, since the site uses it.`));
  return {
    ...given,
    install: joined(install, implied),
    templates,
    template_language: language,
    static_mounts: joined(
      given.static_mounts,
      mountsOf(options).map(([place]) => place),
    ),
  };
}
