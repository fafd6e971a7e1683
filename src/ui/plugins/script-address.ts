// The page's policy allows script only from the site, and from the hosts that `loupe publish` found named in it,
// so that no slip elsewhere can load one. Any other is fetched, and run from its text.

export function policyAllows(url: string): boolean {
  const { origin, host } = new URL(url);
  const policy = document.querySelector<HTMLMetaElement>("meta[http-equiv=Content-Security-Policy]");
  const sources = /script-src([^;]*)/.exec(policy?.content ?? "")?.[1]?.split(" ") ?? [];
  return origin === location.origin || sources.includes(origin) || sources.includes(host);
}

export async function fetchScript(url: string, integrity?: string): Promise<string> {
  const response = await fetch(url, { integrity });
  if (!response.ok) throw new Error(`its host answered ${response.status}`);
  return response.text();
}

export const addressOfText = (text: string): string =>
  URL.createObjectURL(new Blob([text], { type: "text/javascript" }));

/** A visitor can do nothing about it, and has often blocked the file on purpose, so only the console is told. */
export function reportUnloaded(url: string): void {
  console.warn(
    `${url} did not load. Unless the browser blocked it, check its address, any sri hash, and that its host allows cross-origin reads (CORS).`,
  );
}
