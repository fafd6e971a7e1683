import type { Config } from "../../core/config/schema";
import { BUILTINS, findBuiltin } from "../../plugins/builtins";
import { loadPlugin, type LoadedPlugin } from "../../plugins/load";
import { pluginFailure } from "../../plugins/registry";
import type { StoredFile } from "../../storage/files";
import { resolveUrl } from "../address";
import type { Library, Reporter } from "../files/library";
import { openLink } from "../fetching/linked";
import type { LinkedConfig } from "../open-address";

export interface ExtraFile {
  url: string;
  sri?: string;
  module?: boolean;
}

export interface TemplateFile {
  url: string;
  /** As the config that lists it says. */
  language?: Config["template_language"];
}

/** The code, styles and templates that may be used. */
export interface Customisations {
  plugins: LoadedPlugin[];
  css: ExtraFile[];
  js: ExtraFile[];
  templates: TemplateFile[];
}

export interface CustomisationContext {
  library: Library;
  reporter: Reporter;
  /** Whether the visitor has agreed to these addresses, which a link names. If not, it asks them. */
  isAgreed: (namedBy: string, urls: string[]) => boolean;
}

export function toExtraFile(entry: string | ExtraFile, base: string): ExtraFile {
  return typeof entry === "string"
    ? { url: resolveUrl(entry, base) }
    : { ...entry, url: resolveUrl(entry.url, base) };
}

export const isModule = (entry: string): boolean =>
  /\.m?js([?#]|$)|^data:/.test(entry) || (entry.includes("/") && !/\.(whl|zip|gz)$|^git\+/.test(entry));

/** A small text file, from its host if that can be reached, and otherwise as it was last stored. */
export async function readText(
  url: string,
  { library, reporter }: Omit<CustomisationContext, "isAgreed">,
): Promise<string> {
  const file = (await openLink(
    url,
    { isConfig: true, isText: true, wholeUpToBytes: Infinity },
    library,
    reporter,
  )) as StoredFile;
  const text = await file.blob.text();
  // Some hosts answer every missing path with the app's own page.
  if (text.includes("<loupe-app></loupe-app>")) throw new Error("The host has no such file.");
  void library.keep(file, () => undefined);
  return text;
}

/** Loads what the site names, and what a link names once the visitor has agreed to it. */
export async function loadCustomisations(
  trusted: LinkedConfig,
  linked: LinkedConfig[],
  context: CustomisationContext,
): Promise<Customisations> {
  const { reporter } = context;
  const customisations: Customisations = { plugins: [], css: [], js: [], templates: [] };
  const builtins = new Set(BUILTINS.filter(({ isAlwaysOn }) => isAlwaysOn));
  const modules = new Map<string, boolean>();

  for (const source of [trusted, ...linked]) {
    const { name, base, config } = source;
    for (const entry of [...(config.install ?? []), ...configuredPlugins(config)]) {
      const builtin = findBuiltin(entry);
      if (builtin) builtins.add(builtin);
      else if (config.install?.includes(entry) && !isModule(entry)) {
        reporter.notice({
          level: "info",
          text: `${entry} is a Python package, which Loupe cannot run. It was left out.`,
        });
      }
    }
    const [css, js] = [config.extra_css_urls, config.extra_js_urls].map((list) =>
      (list ?? []).map((entry) => toExtraFile(entry, base)),
    ) as [ExtraFile[], ExtraFile[]];
    const [plugins, templates] = [config.install?.filter(isModule), config.templates].map((list) =>
      (list ?? []).map((url) => resolveUrl(url, base)),
    ) as [string[], string[]];
    const urls = [
      ...plugins.filter((url) => !modules.has(url)),
      ...[...js, ...css].map(({ url }) => url),
      ...templates,
    ];
    if (urls.length === 0 || (source !== trusted && !context.isAgreed(name, urls))) continue;
    for (const url of plugins) if (!modules.has(url)) modules.set(url, source === trusted);
    customisations.css.push(...css);
    customisations.js.push(...js);
    customisations.templates.push(...templates.map((url) => ({ url, language: config.template_language })));
  }

  const reported = (name: string, loading: Promise<LoadedPlugin>): Promise<LoadedPlugin[]> =>
    loading.then(
      (plugin) => [plugin],
      (error) => (reporter.notice({ level: "error", text: pluginFailure(name, "loading", error) }), []),
    );
  const loading = [
    ...[...modules].map(([url, isTrusted]) =>
      reported(
        url,
        readText(url, context).then((source) => loadPlugin({ url, source }, isTrusted)),
      ),
    ),
    ...[...builtins].map(({ name }) => reported(name, loadPlugin({ builtin: name }))),
  ];
  return { ...customisations, plugins: (await Promise.all(loading)).flat() };
}

/** The plugins that the config calls for at any level, short of installing them. */
export function configuredPlugins(config: Config): string[] {
  const databases = Object.values(config.databases ?? {});
  const tables = databases.flatMap((database) => Object.values(database.tables ?? {}));
  const named = [config, ...databases, ...tables].flatMap((level) => Object.keys(level.plugins ?? {}));
  if (tables.some((table) => table.column_types)) named.push("loupe-column-types");
  // On Datasette it is installed beside the site, so nothing in the config names it.
  if (config.templates?.length && config.template_language !== "liquid") named.push("datasette-template-sql");
  return named;
}
