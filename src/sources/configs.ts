import type { Config } from "../core/config/schema";
import type { Notice } from "./notices";

export const SITE_CONFIG = "loupe.json";

/** Reads a metadata or config file, and reports its mistakes. The validator loads only if there is one. */
export async function readConfig(
  name: string,
  text: string,
  notify: (notice: Notice) => void,
): Promise<Config> {
  if (/^\s*\{\s*\}\s*$/.test(text)) return {};
  const { parseConfig } = await import("../core/config/parse");
  const { config, errors, warnings } = await parseConfig(text);
  if (errors.length > 0) {
    const rest = Object.keys(config).length > 0 ? " The rest of it is in use." : "";
    notify({ level: "error", text: `The metadata in ${name} has a mistake.${rest}`, details: errors });
  }
  if (warnings.length > 0)
    notify({ level: "warning", text: `${name} has keys that Loupe does not use.`, details: warnings });
  return config;
}

/** The config beside `index.html`. A site need not have one. */
export async function readSiteConfig(base: string, notify: (notice: Notice) => void): Promise<Config> {
  const response = await fetch(new URL(SITE_CONFIG, base), { cache: "no-cache" }).catch(() => undefined);
  // Some hosts answer every missing path with the app's own page.
  if (!response?.ok || response.headers.get("content-type")?.includes("html")) return {};
  return readConfig(SITE_CONFIG, await response.text(), notify);
}
