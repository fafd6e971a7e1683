import { isRecord } from "../../core/config/lookup";
import type { Asked } from "../../core/requests/asked";
import type { HashedFile } from "../../sqlite/bytes/remote/hashed-files";
import type { InstanceSpec } from "../protocol";

/** What some tasks answered about one address when the site was published. */
export interface Recording {
  /** The `settingOf` under which they ran. */
  setting: string;
  /** By `taskKey`. */
  tasks: Map<string, { parts: unknown[]; value: unknown }>;
  /** In a table's own: the recording of its first page under each sort, by `addressKey`. */
  sorted?: Map<string, HashedFile>;
}

/** With keys in order, and without what is empty, so that two readings of one config are the same. */
function canonical(value: unknown): unknown {
  if (value instanceof RegExp) return String(value);
  if (value instanceof Map) return canonical(Object.fromEntries(value));
  if (Array.isArray(value)) return value.length > 0 ? value.map(canonical) : undefined;
  if (!isRecord(value)) return value;
  const entries = Object.keys(value)
    .sort()
    .map((key) => [key, canonical(value[key])] as const);
  // An empty `allow` block forbids everyone.
  const filled = entries.filter(
    ([key, one]) => one !== undefined || (key.startsWith("allow") && isRecord(value[key])),
  );
  return filled.length > 0 ? filled : undefined;
}

/**
 * All that an answer depends on besides the data. A recording is used only where this is the same.
 * @param release The name of the app's first script, which changes with any of its code.
 */
export function settingOf(spec: InstanceSpec, release: string): string {
  const { config, actor, decisions, facetClasses, connectionPlugins = [] } = spec;
  const functions = connectionPlugins.map(({ name }) => name);
  return JSON.stringify([
    release,
    canonical({ config, actor: actor ?? undefined, decisions, facetClasses, functions }),
  ]);
}

export function taskKey(name: string, [asked, ...further]: unknown[]): string {
  const { path, pairs, route, addenda } = asked as Asked;
  return JSON.stringify([name, path, pairs, route?.format, canonical(addenda), further]);
}
