import type { Config } from "../core/config/schema";

/** Where data may be sent. */
export class Contacts {
  /** The origins that the visitor has agreed to. */
  private readonly agreed = new Set<string>();

  constructor(
    private readonly baseUrl: string,
    private readonly trustedConfig: Config,
  ) {}

  /** Whether data may go to an address unasked. */
  mayContact(address: string): boolean {
    if (!URL.canParse(address, this.baseUrl)) return false;
    const url = new URL(address, this.baseUrl);
    const isOwn = url.protocol === "data:" || url.origin === new URL(this.baseUrl).origin;
    return isOwn || this.agreed.has(url.origin) || configAllows(url, this.trustedConfig);
  }

  allow(address: string): void {
    this.agreed.add(new URL(address, this.baseUrl).origin);
  }
}

/** Whether the site's own config lets data go to an address: by `allowed_hosts`, or by a plugin's config naming its origin. */
function configAllows(url: URL, { allowed_hosts = [], plugins }: Config): boolean {
  const isListed = allowed_hosts.some((host) =>
    host.startsWith("*.") ? url.hostname.endsWith(host.slice(1)) : host === url.host || host === url.hostname,
  );
  const named = JSON.stringify(plugins ?? {}).match(/(?<=")https?:\/\/[^"/]+/g) ?? [];
  return isListed || named.some((origin) => origin === url.origin);
}
