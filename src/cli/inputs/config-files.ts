import { readFileSync } from "node:fs";
import { isRecord } from "../../common/is-record";
import { messageOf } from "../../common/errors";
import { own } from "../../core/config/lookup";
import { parseDocument, validateConfig } from "../../core/config/parse";
import type { Config } from "../../core/config/schema";
import { SETTINGS, type SettingDefinition } from "../../core/config/settings";
import { configText } from "../../sources/config/config-text";
import { warn } from "../terminal";

/** What the command tells the publisher once it has finished. */
export interface Remarks {
  /** Each is something that will not work, or not as it did on Datasette. */
  differences: string[];
  notes: string[];
}

const SERVER_SETTINGS =
  `base_url cache_size_kb default_cache_ttl default_cache_ttl_hashed force_https_urls hash_urls
  num_sql_threads template_debug trace_debug allow_signed_tokens max_signed_tokens_ttl max_post_body_bytes`.split(
    /\s+/,
  );

/** Datasette has settings that only a server needs, and takes any size for the others. */
function fitSettings(settings: Record<string, unknown>, source: string, remarks: Remarks): void {
  for (const [name, value] of Object.entries(settings)) {
    const definition = own<SettingDefinition>(SETTINGS, name);
    if (SERVER_SETTINGS.includes(name)) {
      remarks.notes.push(`${source}: ${name} was ignored, since only a server needs it.`);
      delete settings[name];
    } else if (definition && "most" in definition && typeof value === "number" && value > definition.most) {
      remarks.differences.push(
        `${source}: ${name} is ${definition.most}, the most that Loupe allows, and not ${value}. Lower it to that.`,
      );
      settings[name] = definition.most;
    }
  }
}

/** Any mistake stops the command: an `allow` block that was skipped would publish what it guards. */
export function checkedConfig(document: unknown, source: string, remarks: Remarks): Config {
  if (isRecord(document) && isRecord(document.settings)) fitSettings(document.settings, source, remarks);
  const { config, errors, warnings } = validateConfig(document);
  const nearMiss = warnings.find((warning) => /(^|\.)(al+o+ws?|permis+ions?|private) means/i.test(warning));
  if (errors.length > 0 || nearMiss)
    throw new Error(errors.join(" ") || `${nearMiss} Did you mean allow or permissions?`);
  remarks.differences.push(
    ...warnings.map((warning) => `${source}: ${warning} Correct its spelling, or remove it.`),
  );
  return config;
}

export async function readConfigFile(path: string, remarks: Remarks): Promise<Config> {
  try {
    const document = await parseDocument(await configText(new Blob([readFileSync(path)]), path, warn));
    return checkedConfig(
      /(^|[\\/])settings\.json$/.test(path) ? { settings: document } : document,
      path,
      remarks,
    );
  } catch (error) {
    throw new Error(`${path}: ${messageOf(error)}`, { cause: error });
  }
}
