import type { Config } from "../../core/config/schema";
import { attempt, type Outcome } from "../../core/errors";
import type { Engines } from "../../sqlite/engines/engines";
import { buildSite, DEFAULT_PART_MB } from "../build-site";
import { HOST_LIMITS } from "../hosts";
import type { Log } from "../workshop";
import { BlobWriter } from "./blob-writer";
import { fetchApp, fetchOwnFiles } from "./fetch-files";
import { zipSite } from "./zip";

/** What is left of Cloudflare's files once the app, the pages and the columns have theirs. */
const MOST_PARTS = 300;
const MS_BETWEEN_REPORTS = 100;

/** What the Publish page asks a worker to make. */
export interface SiteOrder {
  /** The address of the site that is running, and the release of its app. */
  base: string;
  release: string;
  databases: { name: string; blob: Blob }[];
  config: Config;
  /** Plugins, templates and static files: each one's path in the new site, and where it is now. */
  files: [name: string, url: string][];
  siteUrl?: string;
}

export interface MadeSite {
  zip: Blob;
  files: number;
  bytes: number;
  largestFileBytes: number;
  warnings: string[];
}

export type OnProgress = (label: string, fraction?: number) => void;

/** Parts grow with the data, so that a host takes both their number and their size from a browser. */
export function partBytesFor(dataBytes: number): number {
  const megabytes = Math.max(DEFAULT_PART_MB, Math.ceil(dataBytes / MOST_PARTS / 1e6));
  return Math.min(megabytes * 1e6, HOST_LIMITS.netlify.fileBytes);
}

function logTo(onProgress: OnProgress, warnings: Set<string>): Log {
  let last = { label: "", at: 0 };
  const warn = (text: string): void => void warnings.add(text);
  return {
    progress(label, fraction) {
      if (label === last.label && performance.now() - last.at < MS_BETWEEN_REPORTS) return;
      last = { label, at: performance.now() };
      onProgress(label, fraction);
    },
    say() {},
    warn,
    warnOfDifference: warn,
  };
}

/** It is cancelled by ending its worker. */
export function makeSite(
  order: SiteOrder,
  engines: Engines,
  onProgress: OnProgress,
): Promise<Outcome<MadeSite>> {
  const { base, config, siteUrl } = order;
  const [writer, warnings] = [new BlobWriter(), new Set<string>()];
  const log = logTo(onProgress, warnings);
  const kept = (blobs: Map<string, Blob>): Map<string, string> =>
    new Map([...blobs].map(([name, blob]) => [name, writer.keep(blob)]));
  return attempt(async () => {
    const app = kept(await fetchApp(base, order.release, log));
    const project = { config, files: kept(await fetchOwnFiles(base, order.files, log)) };
    const databases = order.databases.map(({ name, blob }) => ({
      name,
      given: `${name}.db`,
      path: writer.keep(blob),
    }));
    const partBytes = partBytesFor(order.databases.reduce((sum, { blob }) => sum + blob.size, 0));
    const files = await buildSite({ writer, log, engines }, project, databases, {
      app,
      partBytes,
      siteUrl,
      isLive: false,
    });
    return {
      zip: zipSite(files),
      files: files.size,
      bytes: files.bytes,
      largestFileBytes: [...files.values()].reduce((most, path) => Math.max(most, writer.sizeOf(path)), 0),
      warnings: [...warnings],
    };
  });
}
