import { existsSync } from "node:fs";
import { isRecord } from "../../common/is-record";
import { own } from "../../core/config/lookup";
import { DESCRIPTIVE_KEYS, INSTANCE_KEYS, SHARED_KEYS } from "../../core/config/schema";
import { isJson } from "../../core/formats/is-json";
import { inRepository } from "../publish/workflow";

export const DESCRIPTIVE_FLAGS = [
  "title",
  "license",
  "license_url",
  "source",
  "source_url",
  "about",
  "about_url",
] as const;

/** The flags that say what the site is made of. */
export interface ProjectOptions extends Partial<Record<(typeof DESCRIPTIVE_FLAGS)[number], string>> {
  metadata?: string;
  config?: string;
  immutable?: string[];
  install?: string[];
  /** Each as `MOUNT:FOLDER`. */
  static?: string[];
  /** Each as `NAME=VALUE`. */
  setting?: string[];
  templateDir?: string;
  pluginsDir?: string;
  memory?: boolean;
  /** Datasette's flags that were given, and do nothing. */
  ignored?: string[];
}

const TOP_KEYS = { ...DESCRIPTIVE_KEYS, ...SHARED_KEYS, ...INSTANCE_KEYS };

function splitAt(text: string, mark: string): [string, string] {
  const index = text.indexOf(mark);
  return index < 0 ? [text, ""] : [text.slice(0, index), text.slice(index + 1)];
}

/** The config that the flags amount to, not yet checked. A setting's name may be a path such as `plugins.a.key`. */
export function documentOfFlags(options: ProjectOptions): Record<string, unknown> {
  const document: Record<string, unknown> = { memory: options.memory };
  for (const key of DESCRIPTIVE_FLAGS) document[key] = options[key];
  for (const [name, text] of (options.setting ?? []).map((pair) => splitAt(pair, "="))) {
    const path = name.includes(".") || Object.hasOwn(TOP_KEYS, name) ? name.split(".") : ["settings", name];
    if (path.includes("__proto__")) throw new Error(`${name} is not the name of a setting.`);
    const section = path.slice(0, -1).reduce((outer, key) => {
      const inner = own(outer, key);
      return isRecord(inner) ? inner : (outer[key] = {});
    }, document);
    const value = path[0] === "settings" && /^(true|false|on|off)$/i.test(text) ? text.toLowerCase() : text;
    section[path.at(-1)!] =
      isJson(value) && !Object.hasOwn(DESCRIPTIVE_KEYS, path.at(-1)!) ? JSON.parse(value) : value;
  }
  return document;
}

export function mountsOf(options: ProjectOptions): [mount: string, folder: string][] {
  return (options.static ?? []).map((given) => {
    const [name, folder] = splitAt(given, ":");
    const mount = name.replace(/^\/|\/$/g, "");
    if (folder && mount.split("/").every((part) => /^\w[\w.-]*$|^\.well-known$/.test(part)))
      return [mount, folder];
    throw new Error(`--static takes MOUNT:FOLDER, such as static:./static, not ${given}.`);
  });
}

export const isScript = (entry: string): boolean => /\.m?js([?#]|$)/.test(entry);

/** The same flags again, as a workflow must give them. */
export function repeatedFlags(options: ProjectOptions): string[] {
  const { metadata, config, templateDir, pluginsDir, immutable = [], install = [], setting = [] } = options;
  return [
    ...immutable.map(inRepository),
    ...(metadata ? ["-m", inRepository(metadata)] : []),
    ...(config ? ["-c", inRepository(config)] : []),
    ...(templateDir ? [`--template-dir=${inRepository(templateDir)}`] : []),
    ...(pluginsDir ? [`--plugins-dir=${inRepository(pluginsDir)}`] : []),
    ...mountsOf(options).map(([mount, folder]) => `--static=${mount}:${inRepository(folder)}`),
    ...install.map(
      (entry) => `--install=${isScript(entry) && existsSync(entry) ? inRepository(entry) : entry}`,
    ),
    ...setting.map((pair) => `--setting=${pair}`),
    ...DESCRIPTIVE_FLAGS.flatMap((key) => (options[key] === undefined ? [] : [`--${key}=${options[key]}`])),
    ...(options.memory ? ["--memory"] : []),
  ];
}
