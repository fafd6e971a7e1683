import type { InstanceFile } from "../../core/databases/instance";
import { sha256Hex } from "../../core/formats/hash";
import type { RemoteDatabase } from "../../sources/open-database";
import { rangeSource } from "../../sqlite/bytes/range-source";
import { HashedFiles } from "../../sqlite/bytes/remote/hashed-files";
import { toHex } from "../../sqlite/values";
import { FetchedStore } from "../../storage/fetched";
import type { WorkerNews } from "../protocol";
import { BlobShelf } from "./blob-shelf";
import { ReportedTraffic } from "./traffic";

export { prepareListing } from "./listing";

/** The folder above `assets/`, where this script is. */
const SITE_BASE = new URL("..", location.href);
const MOST_UNSTORED_BYTES = 256e6;

/** Undefined for a file that must not be kept: a private one, or one whose versions cannot be told apart. */
function versionOf(remote: RemoteDatabase): string | undefined {
  if ("urls" in remote) return sha256Hex(remote.urls.join());
  const { size, head, headers, version } = remote;
  const validator = version.etag ?? version.lastModified;
  return validator && !headers ? `${validator} ${size} ${toHex(head)}` : undefined;
}

async function openShelf(name: string, remote: RemoteDatabase): Promise<BlobShelf> {
  const version = versionOf(remote);
  let room = MOST_UNSTORED_BYTES;
  if (!version) return new BlobShelf([], ({ blob }) => (room -= blob.size) >= 0);
  const [source, opening] = "urls" in remote ? [`site:${name}`] : [`url:${remote.url}`, remote];
  const store = new FetchedStore(SITE_BASE.pathname);
  return new BlobShelf(await store.open(source, version), (item) =>
    store.add({ ...item, source, version, opening }),
  );
}

/** A database that is read from its host, and from what earlier visits kept of it. */
export async function openRemote(
  name: string,
  remote: RemoteDatabase,
  tell: (news: WorkerNews) => void,
): Promise<Pick<InstanceFile, "source" | "published">> {
  // Loaded as each was needed, these would cost a round trip apiece.
  const code = [
    import("../../core/remote/remote-page"),
    import("../../core/facets/table-facets"),
    import("../../core/search/plan"),
  ];
  void Promise.allSettled(code);
  const [shelf, traffic] = [await openShelf(name, remote), new ReportedTraffic(tell)];
  const files = new HashedFiles(SITE_BASE.href, shelf, traffic);
  const tables = "urls" in remote ? remote.tables : undefined;
  return { source: await rangeSource(remote, shelf, traffic, files), published: tables && { tables, files } };
}
