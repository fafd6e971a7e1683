import type { PublishedTable } from "../columns/published/published-source";
import type { Precomputed } from "../core/databases/answers";
import type { PartedFile, RemoteFile } from "../sqlite/bytes/range-source";
import type { TableVersions } from "../sqlite/writing/touched";
import type { Part, StoredFile } from "../storage/stored-file";
import type { Reporter } from "./files/library";

export type RemoteDatabase = RemoteFile | (PartedFile & { tables?: Record<string, PublishedTable> });

/** A database, in the form in which a worker is given it. */
export type DatabaseSource = { name: string; path: string; precomputed?: Precomputed } & (
  { blob: Blob; versions?: TableVersions } | { remote: RemoteDatabase; keptApart?: boolean }
);

/** Where a working copy of imported files is not just what the address asks for. */
export interface DatasetNews {
  /** The names of its files that the address leaves out. */
  unnamed: string[];
  /** What is not read again, since that would replace edits. */
  heldBack: { part: Part; hasChanged: boolean }[];
  /** Reads those after all, into an import on top of the copy. */
  readAgain: (reporter: Reporter) => Promise<StoredFile>;
  /** Other working copies that have some of the files, and could not be joined with this one. */
  apart: StoredFile[];
}

export interface OpenDatabase {
  /** Made from what `shownOf` gives, unless it is read by range. */
  source: DatabaseSource;
  file?: StoredFile;
  copyKey: string;
  copy?: StoredFile;
  news?: DatasetNews;
  /** For one that is read by range. */
  downloadAll?: (reporter: Reporter) => Promise<StoredFile>;
}

/** The working copy, unless there is none or an import lies on top of it. */
export function shownOf({ file, copy }: Pick<OpenDatabase, "file" | "copy">): StoredFile | undefined {
  return copy && file?.overCopy !== copy.revision ? copy : file;
}
