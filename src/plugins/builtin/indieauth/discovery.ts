import { isSecure } from "./addresses";
import { findInLinkHeader } from "./link-header";
import { fieldsOf, request } from "./request";

/** The authorization server that a profile page names. */
export interface Server {
  authorizationEndpoint: string;
  tokenEndpoint?: string;
  /** Absent for a server that has no metadata. */
  issuer?: string;
}

export interface Discovery {
  server: Server;
  /** Where the profile URL led, after redirects. */
  finalUrl: string;
}

function endpointAt(target: string, documentUrl: string, appUrl: string): string {
  if (URL.canParse(target, documentUrl) && isSecure(new URL(target, documentUrl), appUrl))
    return new URL(target, documentUrl).href;
  throw new Error(`${documentUrl} names the endpoint ${target}. Its owner must give a public https address.`);
}

/** Gives the first link with a relation: the header's, or else the page's. */
async function linkFinder(response: Response): Promise<(relation: string) => string | undefined> {
  const header = response.headers.get("link") ?? "";
  const isHtml = /html/i.test(response.headers.get("content-type") ?? "");
  const page = new DOMParser().parseFromString(isHtml ? await response.text() : "", "text/html");
  return (relation) =>
    findInLinkHeader(header, relation) ??
    page.querySelector(`link[rel~="${relation}" i][href]`)?.getAttribute("href") ??
    undefined;
}

/** Otherwise a server could pass itself off as another. */
export function isIssuerOf(issuer: string, metadataUrl: string): boolean {
  if (!URL.canParse(issuer) || /[?#]/.test(issuer)) return false;
  return metadataUrl.startsWith(new URL(issuer).href);
}

async function readMetadata(url: string, appUrl: string): Promise<Server> {
  const role = "Your server's IndieAuth metadata";
  const response = await request(role, url, { headers: { accept: "application/json" } });
  const faulty = (fault: string): Error => new Error(`${role}, ${url}, ${fault}. Its owner must fix that.`);
  if (!response.ok) throw faulty(`answered with status ${response.status}`);
  const { issuer, authorization_endpoint: authorization, token_endpoint: token } = await fieldsOf(response);
  if (typeof authorization !== "string") throw faulty("is not JSON with an authorization_endpoint");
  if (typeof issuer !== "string" || !isIssuerOf(issuer, response.url))
    throw faulty("has no issuer that is a prefix of its own address");
  return {
    issuer,
    authorizationEndpoint: endpointAt(authorization, response.url, appUrl),
    tokenEndpoint: typeof token === "string" ? endpointAt(token, response.url, appUrl) : undefined,
  };
}

export async function discover(me: string, appUrl: string): Promise<Discovery> {
  const response = await request("Your site", me, { headers: { accept: "text/html, */*;q=0.1" } });
  if (!response.ok)
    throw new Error(`Your site, ${me}, answered with status ${response.status}. Check the address.`);
  const finalUrl = response.url;
  const findLink = await linkFinder(response);
  const endpoint = (relation: string): string | undefined => {
    const target = findLink(relation);
    return target === undefined ? undefined : endpointAt(target, finalUrl, appUrl);
  };

  const metadataUrl = endpoint("indieauth-metadata");
  if (metadataUrl) return { finalUrl, server: await readMetadata(metadataUrl, appUrl) };
  const authorizationEndpoint = endpoint("authorization_endpoint");
  if (authorizationEndpoint)
    return { finalUrl, server: { authorizationEndpoint, tokenEndpoint: endpoint("token_endpoint") } };
  throw new Error(
    `${finalUrl} names no IndieAuth server. Add <link rel="indieauth-metadata" href="…"> to the page. ` +
      'If it has a Link header instead, CORS hides that until it also sends "Access-Control-Expose-Headers: Link".',
  );
}
