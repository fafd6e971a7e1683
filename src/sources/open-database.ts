import type { PublishedTable } from "../columns/published/published-source";
import type { Precomputed } from "../core/databases/answers";
import type { PartedFile, RemoteFile } from "../sqlite/bytes/range-source";
import type { StoredFile } from "../storage/files";
import type { Reporter } from "./files/library";

export type RemoteDatabase = RemoteFile | (PartedFile & { tables?: Record<string, PublishedTable> });

/** A database, in the form in which a worker is given it. */
export type DatabaseSource = { name: string; path: string; precomputed?: Precomputed } & (
  { blob: Blob } | { remote: RemoteDatabase; keptApart?: boolean }
);

export interface OpenDatabase {
  /** The working copy if there is one, and otherwise the file. */
  source: DatabaseSource;
  file?: StoredFile;
  copyKey: string;
  copy?: StoredFile;
  /** For one that is read by range. */
  downloadAll?: (reporter: Reporter) => Promise<StoredFile>;
}
