import type { Precomputed } from "../../core/databases/answers";
import { sha256Hex } from "../../core/formats/hash";
import { meansAbsent, partIsGone } from "../../sqlite/bytes/http-version";
import type { StoredFile } from "../../storage/files";
import { fetchFile, servesLastBytes } from "../fetching/download";
import { HttpError, withRetries } from "../fetching/http";
import { newFile, type Library, type Reporter } from "../files/library";
import type { RemoteDatabase } from "../open-database";
import type { PartedDatabase } from "./manifest";
import { releaseIn, usableAnswers } from "./usable-answers";
import { formatBytes } from "../notices";

const PARTS_AT_ONCE = 6;

/** A private copy of a database is stored apart from the public one of the same name. */
export function publishedKey({ name, key }: PartedDatabase): string {
  return `site:${key ? "private" : "public"}:${name}`;
}

export function precomputedOf({ precomputed }: PartedDatabase): Precomputed | undefined {
  return precomputed && usableAnswers(precomputed, releaseIn(document.head.innerHTML));
}

const revisionOf = ({ parts }: PartedDatabase): string => sha256Hex(parts.join());

function unlessGone<T>(url: string, fetching: Promise<T>): Promise<T> {
  return fetching.catch((error) => {
    throw error instanceof HttpError && meansAbsent(error.status) ? partIsGone(url) : error;
  });
}

/** A published database: the stored copy if it is this version, a download, or a way to read it by range. */
export async function openPublished(
  database: PartedDatabase,
  base: string,
  wholeUpToBytes: number,
  library: Library,
  reporter: Reporter,
): Promise<StoredFile | RemoteDatabase> {
  const stored = await library.get(publishedKey(database)).catch(() => undefined);
  if (stored?.revision === revisionOf(database)) return stored;
  const { size, partBytes, parts, key, packs, tables } = database;
  const urls = parts.map((path) => new URL(path, base).href);
  // WebCrypto cannot answer while SQLite waits, so what is encrypted is always downloaded whole.
  const wantsRanges = !key && size > wholeUpToBytes;
  // With packs it opens on any host. Without, it needs ranges, or else what an earlier visit kept.
  if (wantsRanges && (packs || !navigator.onLine)) return { urls, size, partBytes, packs, tables };
  const first = { url: urls[0]!, size: Math.min(size, partBytes) };
  const probe = (): Promise<boolean> =>
    withRetries(first.url, reporter.signal, () => servesLastBytes(first, reporter));
  if (wantsRanges && (await unlessGone(first.url, probe()))) return { urls, size, partBytes };
  return downloadPublished(database, base, library, reporter);
}

export async function downloadPublished(
  database: PartedDatabase,
  base: string,
  library: Library,
  reporter: Reporter,
): Promise<StoredFile> {
  const { name, size, partBytes, parts, key } = database;
  const blobs: Blob[] = [];
  const received = parts.map(() => 0);
  const failure = new AbortController();
  const signal = AbortSignal.any([reporter.signal, failure.signal]);
  const download = async ([i, path]: [number, string]): Promise<void> => {
    const onProgress = (bytes: number): void => {
      received[i] = bytes;
      const done = Math.min(
        size,
        received.reduce((sum, one) => sum + one),
      );
      if (signal.aborted) return;
      reporter.progress({
        label: `Downloading ${name}`,
        detail: `${formatBytes(done)} of ${formatBytes(size)}`,
        fraction: done / size,
      });
    };
    const url = new URL(path, base).href;
    const options = { signal, wholeUpToBytes: Infinity, onProgress };
    const { blob } = (await unlessGone(url, fetchFile(url, options))) as { blob: Blob };
    // Cloudflare Pages answers a missing file with the app's own page.
    const mayBePage = key !== undefined || blob.size !== Math.min(partBytes, size - i * partBytes);
    if (mayBePage && /^<!doctype html/i.test(await blob.slice(0, 20).text())) throw partIsGone(url);
    const unsealed =
      key && (await (await import("./sealing")).unsealPart(new Uint8Array(await blob.arrayBuffer()), key, i));
    blobs[i] = unsealed ? new Blob([unsealed]) : blob;
  };
  const waiting = [...parts.entries()];
  const downloadEach = async (): Promise<void> => {
    while (waiting.length > 0) await download(waiting.shift()!);
  };
  await Promise.all(Array.from({ length: PARTS_AT_ONCE }, downloadEach)).finally(() => failure.abort());
  const whole = new Blob(blobs);
  if (whole.size !== size)
    throw new Error("One of its parts is cut off. Ask the site's owner to publish it again.");
  const file = newFile(publishedKey(database), `${name}.db`, "database", whole);
  return library.hold({ ...file, revision: revisionOf(database), isPrivate: key !== undefined });
}
