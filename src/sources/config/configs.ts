import { isRecord } from "../../common/is-record";
import type { Config } from "../../core/config/schema";
import { isJson } from "../../core/formats/is-json";
import { meansAbsent } from "../../sqlite/bytes/http-version";
import { assertOk, withRetries } from "../fetching/http";
import type { Reporter } from "../files/library";
import { MANIFEST_FORMAT, type Manifest } from "../published/manifest";
import { configText } from "./config-text";
import type { Notice } from "../notices";

export const LOUPE_JSON = "loupe.json";

const HOST_IS_AWAY: Notice = {
  level: "warning",
  text: "This site's host is slow or away, so this is the site as it was at your last visit. Reload to look for a newer one.",
};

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

/** Undefined for a site that has none. */
async function fetchLoupeJson(url: string, { notice }: Reporter): Promise<string | undefined> {
  const response = await fetch(url, { cache: "no-cache" });
  if (meansAbsent(response.status)) return undefined;
  // Some hosts answer every missing path with the app's own page.
  if (assertOk(response).headers.get("content-type")?.includes("html")) return undefined;
  const text = await configText(await response.blob(), LOUPE_JSON);
  if (response.headers.has("x-loupe-kept") && navigator.onLine && text.includes('"manifest"'))
    notice(HOST_IS_AWAY);
  return text;
}

/** The config beside `index.html`. A site need not have one. Throws if the host cannot say whether it does. */
export async function readLoupeJson(base: string, reporter: Reporter): Promise<LoupeJson> {
  const url = new URL(LOUPE_JSON, base).href;
  const notify = reporter.notice;
  const text = await withRetries(url, reporter.signal, () => fetchLoupeJson(url, reporter));
  if (text === undefined) return { config: {} };
  const document: unknown = isJson(text) && JSON.parse(text);
  if (!isRecord(document) || !isRecord(document.manifest))
    return { config: await readConfig(LOUPE_JSON, text, notify) };
  const config = await readConfig(LOUPE_JSON, JSON.stringify({ ...document, manifest: undefined }), notify);
  if (Number(document.manifest.format) <= MANIFEST_FORMAT)
    return { config, manifest: document.manifest as unknown as Manifest };
  notify({
    level: "error",
    text: "This site was published by a newer release of Loupe. Reload the page to get that release.",
  });
  return { config };
}
