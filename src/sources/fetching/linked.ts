import { messageOf } from "../../common/errors";
import type { RemoteFile } from "../../sqlite/bytes/range-source";
import type { StoredFile } from "../../storage/files";
import { fetchFile, isCurrent } from "./download";
import { LONE_LOG } from "../files/identify";
import { assertFetchable, originWantingToken } from "./http";
import { haveSameBytes, newFile, unpack, type Library, type Reporter } from "../files/library";
import { fileNameOf } from "../names";
import { formatBytes } from "../notices";

export interface LinkOptions {
  wholeUpToBytes: number | Promise<number>;
  isConfig?: boolean;
  /** Taken as it is, since a template may look like a web page. */
  isText?: boolean;
  /** Download it even if the stored copy seems current. */
  refresh?: boolean;
  headers?: Record<string, string>;
}

export const linkKey = (url: string): string => `url:${url}`;

/** The file at a URL: the stored copy while it is current, a download, or a way to read it by range. */
export async function openLink(
  url: string,
  options: LinkOptions,
  library: Library,
  reporter: Reporter,
): Promise<StoredFile | RemoteFile> {
  assertFetchable(url);
  const { signal } = reporter;
  const { headers } = options;
  const name = fileNameOf(url);
  const stored = options.refresh ? undefined : await library.get(linkKey(url)).catch(() => undefined);
  const showing = ({ storedAt }: StoredFile): string =>
    `Showing the copy of ${name} that was stored on ${new Date(storedAt).toLocaleString()}.`;
  try {
    // Metadata is small and often edited, so its stored copy is only for when the host is away.
    const isSettled =
      stored &&
      !options.isConfig &&
      (await isCurrent(url, stored, { signal, headers }).catch(unlessUnreachable));
    if (isSettled) return stored;
    if (stored && isSettled === undefined && stored.blob.size > (await options.wholeUpToBytes)) {
      reporter.notice({
        level: "warning",
        text: `${showing(stored)} It may be out of date: it is in WAL mode, and its host does not say when it changes.`,
        mayBeStale: stored,
      });
      return stored;
    }
    const onProgress = (bytes: number, total: number | undefined): void => {
      const detail = formatBytes(bytes) + (total ? ` of ${formatBytes(total)}` : "");
      if (!options.isConfig)
        reporter.progress({ label: `Downloading ${name}`, detail, fraction: total && bytes / total });
    };
    const fetched = await fetchFile(url, {
      signal,
      headers,
      onProgress,
      askFirst: async (bytes) => (await import("./ask-first")).askFirst(name, bytes, reporter),
      wholeUpToBytes: await options.wholeUpToBytes,
    });
    if ("remote" in fetched) return fetched.remote;
    const unpacked = options.isText
      ? { blob: fetched.blob, name, kind: "other" }
      : await unpack(fetched.blob, name, reporter);
    if (unpacked.kind === "wal") throw new Error(LONE_LOG);
    const role = options.isConfig ? "metadata" : unpacked.kind === "database" ? "database" : "data";
    const file = {
      ...newFile(linkKey(url), unpacked.name, role, unpacked.blob),
      download: fetched.facts,
      isPrivate: headers !== undefined,
    };
    // Imports and working copies go by the revision, so the same content must keep the one it had.
    const isSame = stored && (await haveSameBytes(stored.blob, file.blob));
    const revision = isSame
      ? stored.revision
      : fetched.facts.etag && `${fetched.facts.etag} ${file.blob.size}`;
    return library.hold({
      ...file,
      revision: revision && (isSame || revision !== stored?.revision) ? revision : file.revision,
    });
  } catch (error) {
    signal.throwIfAborted();
    if (!stored) throw error;
    const cause = navigator.onLine ? messageOf(error) : "You are offline.";
    if (navigator.onLine || !options.isConfig) {
      reporter.notice({
        level: "warning",
        text: `${showing(stored)} ${cause}`,
        tokenWantedBy: originWantingToken(url, error),
      });
    }
    return stored;
  }
}

/** A host may refuse HEAD and yet allow GET, so only silence means that it is away. */
function unlessUnreachable(error: unknown): false {
  if (error instanceof TypeError) return false;
  throw error instanceof DOMException ? new Error("The server did not answer in time.") : error;
}
