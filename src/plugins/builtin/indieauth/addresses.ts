export function isLoopback({ hostname }: URL): boolean {
  return /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost\.?)$/.test(hostname);
}

/** A loopback address is for local development, so it counts only for an app that is on one too. */
function isLocalPair(url: URL, appUrl: string): boolean {
  return isLoopback(url) && isLoopback(new URL(appUrl));
}

function flawOf(text: string, appUrl: string): string | undefined {
  if (!/^https?:\/\//i.test(text)) return "it must start with https:// or http://";
  if (!URL.canParse(text) || /[\s\\]/.test(text)) return "it is not a web address";
  const url = new URL(text);
  // Parsing removes dot segments, an empty fragment and a default port, so those are looked for in the text.
  const [, authority = "", path = ""] = /^\w+:\/\/([^/?#]*)([^?#]*)/.exec(text) ?? [];
  if (text.includes("#")) return "it must have no # fragment";
  if (authority.includes("@")) return "it must have no user name or password";
  if (/\/(\.|%2e){1,2}(\/|$)/i.test(path)) return "its path must have no . or .. segment";
  if (isLocalPair(url, appUrl)) return undefined;
  if (isLoopback(url) || /^(\[|[\d.]+$)/.test(url.hostname)) return "its host must be a domain name";
  return /:\d*$/.test(authority) ? "it must have no port" : undefined;
}

/** The canonical form of a profile URL. It throws if the specification does not allow it. */
export function profileUrl(text: string, appUrl: string): string {
  const flaw = flawOf(text, appUrl);
  if (flaw) throw new Error(`${text} cannot be an IndieAuth address: ${flaw}.`);
  return new URL(text).href;
}

/** What a person types may leave out the scheme. */
export function withScheme(typed: string): string {
  const text = typed.trim();
  if (/^[a-z][a-z\d+.-]*:(?!\d+([/?#]|$))/i.test(text)) return text;
  const plain = `http://${text}`;
  return URL.canParse(plain) && isLoopback(new URL(plain)) ? plain : `https://${text}`;
}

export function displayOf(me: string): string {
  return me.replace(/^https?:\/\//, "").replace(/^([^/]+)\/$/, "$1");
}

/** Whether a code or a token can travel there safely. */
export function isSecure(url: URL, appUrl: string): boolean {
  return isLoopback(url)
    ? isLocalPair(url, appUrl) && /^https?:$/.test(url.protocol)
    : url.protocol === "https:";
}
