import { sha256 } from "@noble/hashes/sha2.js";
import { sleep } from "../../../common/sleep";
import { SourceError } from "../../errors";
import { toHex } from "../../values";
import { meansAbsent, partIsGone } from "../http-version";
import { joined } from "./pieces";
import { delayAfter, getUncached, type RangeResponse } from "./requests";
import type { Shelf, Traffic } from "./surroundings";

/** One gzip stream, cut to fit a host's limit. Each path is relative to the site, and named by its content's hash. */
export interface HashedFile {
  paths: string[];
  /** Compressed. */
  bytes: number;
}

/** A download that nobody wants for this long is given up. A click often wants what the page before it did. */
const UNWANTED_MS = 300;

/** Whether the host has no such file. Cloudflare Pages says so with the app's own page. */
export function isGone({ status, header }: RangeResponse): boolean {
  return meansAbsent(status) || (status === 200 && (header("content-type")?.includes("html") ?? false));
}

export async function assertNamedByHash(url: string, bytes: Uint8Array): Promise<void> {
  // The browser's own is many times as fast, but absent on a plain-HTTP site.
  if (!crypto.subtle) return assertNamedByHashNow(url, bytes);
  assertNamed(url, new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>)));
}

export function assertNamedByHashNow(url: string, bytes: Uint8Array): void {
  assertNamed(url, sha256(bytes));
}

function assertNamed(url: string, digest: Uint8Array): void {
  if (url.includes(toHex(digest).slice(0, 32))) return;
  throw new SourceError(
    `${url} is damaged: it is not the file that was published. Reload, and if that does not help, tell the site's owner.`,
  );
}

export async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  const stream = new Response(bytes as Uint8Array<ArrayBuffer>).body!;
  return new Uint8Array(
    await new Response(stream.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer(),
  );
}

interface Download {
  bytes: Promise<Uint8Array>;
  takers: number;
  controller: AbortController;
}

/** The files that `loupe publish` wrote beside a database. Each is checked against its name, and kept. */
export class HashedFiles {
  private readonly downloads = new Map<string, Download>();

  constructor(
    private readonly base: string,
    private readonly shelf: Shelf,
    private readonly traffic: Traffic,
  ) {}

  /** What reading a file would add to the downloads. */
  costOf({ paths, bytes }: HashedFile): number {
    return paths.every((path) => this.shelf.hasFile(path) || this.downloads.has(path)) ? 0 : bytes;
  }

  async read({ paths }: HashedFile, signal?: AbortSignal): Promise<Uint8Array> {
    const pieces = Promise.all(paths.map((path) => this.get(path, signal)));
    return this.traffic.awaiting(pieces.then((all) => gunzip(joined(all))));
  }

  /** Starts on a file that is about to be read. */
  prefetch(file: HashedFile, signal?: AbortSignal): void {
    if (this.costOf(file) === 0) return;
    for (const path of file.paths) this.traffic.awaiting(this.get(path, signal)).catch(() => undefined);
  }

  private get(path: string, signal?: AbortSignal): Promise<Uint8Array> {
    const download = this.downloads.get(path) ?? this.begin(path);
    download.takers++;
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        download.takers--;
        reject(signal!.reason as Error);
        setTimeout(() => download.takers === 0 && this.abandon(path, download), UNWANTED_MS);
      };
      if (signal?.aborted) leave();
      signal?.addEventListener("abort", leave);
      void download.bytes.then(resolve, reject).finally(() => signal?.removeEventListener("abort", leave));
    });
  }

  private begin(path: string): Download {
    const controller = new AbortController();
    const bytes = this.obtain(path, controller.signal).finally(() => this.abandon(path, download));
    const download: Download = { bytes, controller, takers: 0 };
    this.downloads.set(path, download);
    return download;
  }

  private abandon(path: string, download: Download): void {
    download.controller.abort();
    if (this.downloads.get(path) === download) this.downloads.delete(path);
  }

  private async obtain(path: string, signal: AbortSignal): Promise<Uint8Array> {
    const url = new URL(path, this.base).href;
    const kept = await this.shelf.file(path);
    if (
      kept &&
      (await assertNamedByHash(url, kept).then(
        () => true,
        () => false,
      ))
    )
      return kept;
    const onBytes = (bytes: number): void => this.traffic.received(bytes);
    for (let attempt = 0; ; attempt++) {
      const response = await getUncached(url, { takesWhole: true, signal, onBytes });
      if (isGone(response)) throw partIsGone(url);
      const delay = delayAfter(url, response, attempt);
      if (delay === undefined) {
        await assertNamedByHash(url, response.bytes);
        this.shelf.keepFile(path, response.bytes);
        return response.bytes;
      }
      await sleep(delay);
    }
  }
}
