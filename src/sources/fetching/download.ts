import { HEADER_BYTES } from "../../sqlite/file-format/header";
import { isSqlite, parseHeader } from "../../sqlite/file-format/parse-header";
import {
  compareVersions,
  sameBytes,
  totalInContentRange,
  versionOf,
  type HttpVersion,
} from "../../sqlite/bytes/http-version";
import type { RemoteFile } from "../../sqlite/bytes/range-source";
import type { DownloadFacts, StoredFile } from "../../storage/files";
import { assertOk, withRetries } from "./http";
import { assertWhole, headOf } from "../files/identify";

const PROBE_BYTES = 4096;
const COMPARED_BYTES = 65_536;
/** A download of up to this size, or of the size that the setting allows, is not worth a question. */
const UNASKED_BYTES = 50e6;
const FRESHNESS_TIMEOUT_MS = 5000;

export interface DownloadOptions {
  signal: AbortSignal;
  /** A database up to this size is downloaded. Infinity skips the look at whether it could be read by range. */
  wholeUpToBytes: number;
  headers?: Record<string, string>;
  /** Resolves once the visitor has accepted a large download that could not be read by range. */
  askFirst?: (bytes: number) => Promise<void>;
  onProgress: (bytes: number, total: number | undefined) => void;
}

export type Fetched = { blob: Blob; facts: DownloadFacts } | { remote: RemoteFile };

/** Downloads a file, or finds that it is a large database whose host serves ranges properly. */
export function fetchFile(url: string, options: DownloadOptions): Promise<Fetched> {
  const isLarge = (size = 0): boolean => size > Math.max(UNASKED_BYTES, options.wholeUpToBytes);
  let agreement: Promise<void> | undefined;
  return withRetries(url, options.signal, async () => {
    const probe =
      options.wholeUpToBytes === Infinity ? undefined : await requestRange(url, 0, PROBE_BYTES, options);
    // A host that ignores Range is already sending the whole file.
    const sentBytes = probe?.status === 200 ? Number(probe.headers.get("content-length")) : undefined;
    if (sentBytes !== undefined && !isLarge(sentBytes)) return readWhole(probe!, undefined, options);
    if (sentBytes) await probe!.body?.cancel();
    const head = probe?.status === 206 ? await bytesOf(probe) : undefined;
    const size = head && sizeOf(probe!, head);
    if (head?.length === PROBE_BYTES && isSqlite(head) && size && size > options.wholeUpToBytes) {
      assertWhole(head, size);
      const version = versionOf((name) => probe!.headers.get(name));
      const remote = { url, size, version, head: head.slice(0, HEADER_BYTES), headers: options.headers };
      if (showsChanges(head, version) && (await servesLastBytes(remote, options))) return { remote };
    }
    if (isLarge(sentBytes ?? size)) await (agreement ??= options.askFirst?.((sentBytes ?? size)!));
    const { signal, headers } = options;
    return readWhole(
      assertOk(await fetch(url, { signal, headers, cache: "no-store" })),
      head && { size },
      options,
    );
  });
}

/** In WAL mode a write need not change the header's counter, so only the host can tell two versions apart. */
function showsChanges(head: Uint8Array, { etag, lastModified }: HttpVersion): boolean {
  return Boolean(etag ?? lastModified) || !parseHeader(head).usesWal;
}

/** Returns undefined where the request is not allowed: a refused preflight, or an empty file's 416. */
async function requestRange(
  url: string,
  start: number,
  length: number,
  options: Pick<DownloadOptions, "signal" | "headers">,
): Promise<Response | undefined> {
  const headers = { ...options.headers, range: `bytes=${start}-${start + length - 1}` };
  // "reload" also clears the browser's cache of any older version's ranges.
  const response = await fetch(url, { headers, signal: options.signal, cache: "reload" }).catch(
    () => undefined,
  );
  return response && response.status !== 416 ? assertOk(response) : undefined;
}

/** A range of a compressed file cannot be decoded. */
function bytesOf(response: Response): Promise<Uint8Array | undefined> {
  return response.arrayBuffer().then(
    (buffer) => new Uint8Array(buffer),
    () => undefined,
  );
}

/** Never from Content-Length or HEAD, which some hosts give for the compressed file and some not at all. */
function sizeOf(probe: Response, head: Uint8Array): number | undefined {
  const isCompressed = probe.headers.has("content-encoding");
  const stated = isCompressed ? undefined : totalInContentRange(probe.headers.get("content-range"));
  return stated ?? (isSqlite(head) && head.length >= HEADER_BYTES ? parseHeader(head).fileSize : undefined);
}

/** The first range can come through by luck from a host that compresses. The last cannot. */
export async function servesLastBytes(
  { url, size }: Pick<RemoteFile, "url" | "size">,
  options: Pick<DownloadOptions, "signal" | "headers">,
): Promise<boolean> {
  const response = await requestRange(url, size - PROBE_BYTES, PROBE_BYTES, options);
  if (response?.status === 206) return (await bytesOf(response))?.length === PROBE_BYTES;
  await response?.body?.cancel();
  return false;
}

function factsOf(response: Response, servesRanges: boolean): DownloadFacts {
  const contentLength = response.headers.get("content-length") ?? undefined;
  return { ...versionOf((name) => response.headers.get(name)), contentLength, servesRanges };
}

async function readWhole(
  response: Response,
  probed: { size?: number } | undefined,
  options: DownloadOptions,
): Promise<Fetched> {
  const facts = factsOf(response, probed !== undefined);
  const isCompressed = response.headers.has("content-encoding");
  let total = probed?.size ?? (isCompressed ? undefined : Number(facts.contentLength) || undefined);
  let received = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      if (received === 0 && chunk.length >= HEADER_BYTES && isSqlite(chunk))
        total = parseHeader(chunk).fileSize ?? total;
      received += chunk.length;
      options.onProgress(received, total && total >= received ? total : undefined);
      output.enqueue(chunk);
    },
  });
  options.onProgress(0, total);
  // The browser gathers the Blob itself, on disk if it is large.
  return { blob: await new Response(response.body?.pipeThrough(counter)).blob(), facts };
}

/**
 * Whether a stored download is still what its host has, or undefined if only downloading it again would tell.
 * Throws when the host cannot be asked.
 */
export async function isCurrent(
  url: string,
  stored: StoredFile,
  options: Pick<DownloadOptions, "signal" | "headers">,
): Promise<boolean | undefined> {
  const before = stored.download;
  if (!before) return false;
  const signal = AbortSignal.any([options.signal, AbortSignal.timeout(FRESHNESS_TIMEOUT_MS)]);
  const { headers } = options;
  const answer = await fetch(url, { method: "HEAD", cache: "no-store", headers, signal });
  // A signed address may allow only GET.
  const now = answer.ok ? factsOf(answer, before.servesRanges) : undefined;
  const likeness = now ? compareVersions(before, now) : "unproven";
  if (likeness !== "unproven") return likeness === "same";
  if (now?.contentLength && before.contentLength && now.contentLength !== before.contentLength) return false;

  const start = await headOf(stored.blob, COMPARED_BYTES);
  const isDated = Boolean(now?.lastModified && before.lastModified);
  if (!before.servesRanges || !isSqlite(start)) return isDated;
  // Outside WAL mode, each write to a database changes a counter in its header.
  const probe = await requestRange(url, 0, start.length, { signal, headers });
  if (probe?.status !== 206) return (void probe?.body?.cancel(), isDated);
  const head = await bytesOf(probe);
  if (!head) return isDated;
  const probed = factsOf(probe, true);
  if (compareVersions(before, probed) === "different" || !sameBytes(head, start)) return false;
  return (showsChanges(head, before) && showsChanges(head, probed)) || undefined;
}
