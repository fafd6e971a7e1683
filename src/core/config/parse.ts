import * as v from "valibot";
import { isRecord } from "../../common/is-record";
import { messageOf } from "../../common/errors";
import { configSchema, type Config } from "./schema";

export const MAX_CONFIG_BYTES = 10_000_000;
export const MAX_CONFIG_DEPTH = 100;
/** Far above a file that shares a block among hundreds of tables, far below an expansion bomb. */
export const MAX_YAML_ALIASES = 10_000;

export interface ParsedConfig {
  /** Everything that was valid. */
  config: Config;
  errors: string[];
  warnings: string[];
}

/** Reads metadata or config, in JSON or YAML. A mistake costs only the key that holds it. */
export async function parseConfig(text: string): Promise<ParsedConfig> {
  try {
    return validateConfig(await parseDocument(text));
  } catch (error) {
    return { config: {}, errors: [messageOf(error)], warnings: [] };
  }
}

export async function parseDocument(marked: string): Promise<unknown> {
  if (marked.length > MAX_CONFIG_BYTES) throw new Error("It is over 10 MB, which is too large for metadata.");
  const text = marked.replace(/^\ufeff/, "");
  try {
    return JSON.parse(text);
  } catch (jsonError) {
    const { parse } = await import("yaml");
    try {
      return parse(text, { maxAliasCount: MAX_YAML_ALIASES, merge: true, logLevel: "error" }) ?? {};
    } catch (yamlError) {
      const cause = /^\s*\{/.test(text) ? jsonError : yamlError;
      throw new Error(`It is not valid JSON or YAML: ${messageOf(cause).split("\n")[0]}`, {
        cause: yamlError,
      });
    }
  }
}

export function validateConfig(document: unknown): ParsedConfig {
  if (!isRecord(document)) throw new Error("It should hold keys and values, such as title and databases.");
  const input = withoutNulls(document, 0);
  const errors = new Set<string>();
  const warnings = new Set<string>();
  for (;;) {
    const result = v.safeParse(configSchema, input);
    if (result.success) return { config: result.output, errors: [...errors], warnings: [...warnings] };
    for (const issue of result.issues) {
      const path = issue.path ?? [];
      const name = path.map((step) => String(step.key)).join(".");
      if (issue.expected === "never") warnings.add(`${name} means nothing to Loupe and was ignored.`);
      else errors.add(`${name}: ${issue.message}.`);
      // A required key that is missing costs the section around it, and a bad item its list.
      const step = path.findLast(({ input, value }) => isRecord(input) && value !== undefined)!;
      Reflect.deleteProperty(step.input as object, step.key as string);
    }
  }
}

/** A copy in which a key set to null is absent, as Datasette treats it. */
function withoutNulls(value: unknown, depth: number): unknown {
  if (depth > MAX_CONFIG_DEPTH) throw new Error(`It is nested more than ${MAX_CONFIG_DEPTH} levels deep.`);
  if (Array.isArray(value)) return value.map((item) => withoutNulls(item, depth + 1));
  if (!isRecord(value)) return value;
  const present = Object.entries(value).filter(([, item]) => item !== null && item !== undefined);
  return Object.fromEntries(
    present.map(([name, item]) => [
      name,
      withoutNulls(name === "plugins" ? withBareNames(item) : item, depth + 1),
    ]),
  );
}

/** In YAML, a plugin's name alone turns it on. */
function withBareNames(plugins: unknown): unknown {
  return isRecord(plugins)
    ? Object.fromEntries(Object.entries(plugins).map(([name, config]) => [name, config ?? {}]))
    : plugins;
}
