import type { Actor } from "../../public";
import { isSecure, withScheme } from "./addresses";

type Config = Record<string, unknown> | undefined;

/** The host that is to get an access token, and what the token is asked for with. */
export interface PrivateHost {
  origin: string;
  scope: string;
}

const DEFAULT_TOKEN_SCOPE = "profile read";

function wordsOf(setting: unknown): string[] {
  return [setting].flat().flatMap((item) => (typeof item === "string" ? (item.match(/\S+/g) ?? []) : []));
}

/** Whether `restrict_access` shuts the actor out. A setting that cannot be read shuts everyone out. */
export function isShutOut(actor: Actor, config: Config): boolean {
  const setting = config?.restrict_access;
  if (setting === undefined || setting === null) return false;
  const listed = wordsOf(setting).map(withScheme);
  return !listed.some((url) => URL.canParse(url) && new URL(url).href === actor?.me);
}

export function privateHostOf(config: Config, appUrl: string): PrivateHost | undefined {
  const setting = config?.private_host;
  if (setting === undefined || setting === null) return undefined;
  const url = typeof setting === "string" && URL.canParse(setting) ? new URL(setting) : undefined;
  if (!url || url.href !== `${url.origin}/` || !isSecure(url, appUrl))
    throw new Error(
      `The config's private_host is ${JSON.stringify(setting)}. It must be an https origin with no path, such as https://data.example.com.`,
    );
  return { origin: url.origin, scope: wordsOf(config?.scope).join(" ") || DEFAULT_TOKEN_SCOPE };
}
