export interface Settings {
  url: string;
  ttlMs: number;
  /** Whether the visitor is asked for a token of their own. */
  needsToken: boolean;
}

export const LITERAL_TOKEN_WARNING =
  "The token in the config of datasette-remote-actors is not used, because every visitor can read the config. " +
  'Revoke it, and set "token": true to ask each visitor for their own.';

function isSecretReference(token: unknown): boolean {
  return typeof token === "object" && token !== null && ("$env" in token || "$file" in token);
}

export function isLiteralToken(token: unknown): boolean {
  return Boolean(token) && token !== true && !isSecretReference(token);
}

/** Undefined unless the config has a web address, which may be relative to the app's folder. */
export function readSettings(
  config: Record<string, unknown> | undefined,
  base: string,
): Settings | undefined {
  const { url, ttl, token } = config ?? {};
  if (typeof url !== "string" || url === "" || !URL.canParse(url, base)) return undefined;
  const endpoint = new URL(url, base);
  if (!/^https?:$/.test(endpoint.protocol)) return undefined;
  endpoint.hash = "";
  return {
    url: endpoint.href,
    ttlMs: Number(ttl) > 0 ? Number(ttl) * 1000 : 0,
    needsToken: token === true || isSecretReference(token),
  };
}
