import { isRecord } from "../../core/config/lookup";
import type { Config } from "../../core/config/schema";
import { isJson } from "../../core/formats/json-text";
import { MANIFEST_FORMAT, type Manifest } from "../published/manifest";
import type { Notice } from "../notices";

export const LOUPE_JSON = "loupe.json";

/** Reads a metadata or config file, and reports its mistakes. The validator loads only if there is one. */
export async function readConfig(
  name: string,
  text: string,
  notify: (notice: Notice) => void,
): Promise<Config> {
  if (/^\s*\{\s*\}\s*$/.test(text)) return {};
  const { parseConfig } = await import("../../core/config/parse");
  const { config, errors, warnings } = await parseConfig(text);
  if (errors.length > 0) {
    const rest = Object.keys(config).length > 0 ? " The rest of it is in use." : "";
    notify({ level: "error", text: `The metadata in ${name} has a mistake.${rest}`, details: errors });
  }
  if (warnings.length > 0)
    notify({ level: "warning", text: `${name} has keys that Loupe does not use.`, details: warnings });
  return config;
}

export interface LoupeJson {
  config: Config;
  /** Present on a site that the `loupe` command made. */
  manifest?: Manifest;
}

/** The config beside `index.html`. A site need not have one. */
export async function readLoupeJson(base: string, notify: (notice: Notice) => void): Promise<LoupeJson> {
  const response = await fetch(new URL(LOUPE_JSON, base), { cache: "no-cache" }).catch(() => undefined);
  // Some hosts answer every missing path with the app's own page.
  if (!response?.ok || response.headers.get("content-type")?.includes("html")) return { config: {} };
  const text = await response.text();
  const document: unknown = isJson(text) && JSON.parse(text);
  if (!isRecord(document) || !isRecord(document.manifest))
    return { config: await readConfig(LOUPE_JSON, text, notify) };
  const config = await readConfig(LOUPE_JSON, JSON.stringify({ ...document, manifest: undefined }), notify);
  if (document.manifest.format === MANIFEST_FORMAT)
    return { config, manifest: document.manifest as unknown as Manifest };
  notify({
    level: "error",
    text: "This site was published by a newer release of Loupe. Reload the page to get that release.",
  });
  return { config };
}
