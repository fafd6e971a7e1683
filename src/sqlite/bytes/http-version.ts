import { SourceError } from "../errors";

/** What a response says about which version of a file it is. A cross-origin one may hide the ETag. */
export interface HttpVersion {
  etag?: string;
  lastModified?: string;
}

export function versionOf(header: (name: string) => string | null | undefined): HttpVersion {
  // Hosts mark the compressed form of the same file as weak, or give it a suffix.
  const etag = header("etag")
    ?.replace(/^W\//, "")
    .replace(/-(gzip|br|zstd)"$/, '"');
  return { etag, lastModified: header("last-modified") ?? undefined };
}

/** "unproven" means that nothing differs, but a change within the same second would not show. */
export function compareVersions(a: HttpVersion, b: HttpVersion): "same" | "different" | "unproven" {
  if (a.etag && b.etag) return a.etag === b.etag ? "same" : "different";
  return a.lastModified && b.lastModified && a.lastModified !== b.lastModified ? "different" : "unproven";
}

/** Without leave to list a bucket, S3 answers 403 for what is not in it. */
export function meansAbsent(status: number): boolean {
  return [403, 404, 410].includes(status);
}

export function fileHasChanged(url: string): SourceError {
  return new SourceError(`${url} changed while it was being read. Reload to read the new version.`, true);
}

export function partIsGone(url: string): SourceError {
  return new SourceError(
    `The site has changed since this page opened, or was not uploaded whole: ${url} is no longer there. ` +
      "Reload, and if that does not help, tell the site's owner.",
    true,
  );
}

export function totalInContentRange(contentRange: string | null | undefined): number | undefined {
  const total = /\/(\d+)$/.exec(contentRange ?? "")?.[1];
  return total === undefined ? undefined : Number(total);
}

export const RETRY_DELAYS_MS = [300, 900, 2700];
const LONGEST_RETRY_DELAY_MS = 5000;

export function isWorthRetrying(status: number): boolean {
  return [408, 429, 500, 502, 503, 504].includes(status);
}

export function retryDelay(attempt: number, retryAfter?: string | null): number {
  return Math.max(
    RETRY_DELAYS_MS[attempt] ?? 0,
    Math.min(Number(retryAfter) * 1000 || 0, LONGEST_RETRY_DELAY_MS),
  );
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
