import { isRecord } from "../../common/is-record";
import { own } from "./lookup";
import type { Config } from "./schema";

/** Merges key by key at every level. The later config wins. */
export function mergeConfigs(...configs: Config[]): Config {
  return configs.reduce((merged, config) => merge(merged, config) as Config, {});
}

/** Merging two `allow` blocks would let in those who match either. */
const REPLACED_WHOLE = ["allow", "allow_sql"];

function merge(earlier: unknown, later: unknown, key = "", parent = ""): unknown {
  if (REPLACED_WHOLE.includes(key) || parent === "permissions") return later ?? earlier;
  if (!isRecord(earlier) || !isRecord(later)) return later ?? earlier;
  const names = Object.keys({ ...earlier, ...later });
  return Object.fromEntries(
    names.map((name) => [name, merge(own(earlier, name), own(later, name), name, key)]),
  );
}
