import type { HttpVersion } from "../sqlite/bytes/http-version";
import type { Run } from "../sqlite/writing/patch";
import type { TableVersions } from "../sqlite/writing/touched";
import type { Versioned } from "./store";

/** What a file is to Loupe. `import` is a database that was made from `data` files, and `copy` a working copy. */
export type FileRole = "database" | "data" | "metadata" | "import" | "copy";

/** How the host described a download, to tell later whether it has changed. */
export interface DownloadFacts extends HttpVersion {
  contentLength?: string;
  servesRanges: boolean;
}

/** Enough of a file to name it, and to know it if it is dropped again. */
export type FileRef = Pick<StoredFile, "key" | "name" | "revision" | "mark">;

/** One file in an imported database, or one member of a zip, and how it was read. */
export interface Part {
  source: FileRef;
  member?: string;
  table: string;
  /** The address parameter that named the file. */
  hint?: string;
  choices: Readonly<Record<string, string>>;
}

/** What an imported database, or a working copy of one, holds. */
export interface Contents {
  /** The keys of the files that it was made from. */
  madeFrom?: string[];
  /** What was detected in them. */
  reports?: unknown[];
  /** Absent from what format 1 first stored. */
  parts?: Part[];
}

/** Where a database stands. */
export interface EditState {
  /** Names the source, or the files and choices. A row's key means the same row only within one reading. */
  reading: string;
  edits: number;
  tables: TableVersions;
  /** It began as a copy in format 1, which does not say what was changed. */
  hasUncountedEdits?: boolean;
}

/** A whole file, or the pages that changed in the layers under it. Its bytes never change. */
export interface Layer {
  id: string;
  blob: Blob;
  /** The database's length with this layer on top. */
  size: number;
  /** Where its bytes go. The lowest layer is a whole file, and has none. */
  runs?: Run[];
  /** For the lowest layer: the key of the record that holds it, until that is replaced or removed. */
  from?: string;
  /** It is too large for a write to wait while it is stored. */
  isStoredLater?: boolean;
  /** What the visitor did, for as long as it can be undone. */
  label?: string;
  state: EditState;
  /** For a layer that read files. */
  contents?: Contents;
}

export interface StoredFile extends Versioned, Contents {
  /** See docs/stored-format.md. */
  key: string;
  name: string;
  role: FileRole;
  blob: Blob;
  /** What `blob` is put together from, lowest first. Without them, it is stored whole. */
  layers?: Layer[];
  /** New for each version of the content. */
  revision: string;
  storedAt: number;
  download?: DownloadFacts;
  /** For a dropped file: what it is known by if it is dropped again. */
  mark?: string;
  /** For a working copy: the revision of its source that it began from, and an id that opens it by itself. */
  baseRevision?: string;
  id?: string;
  /** For a working copy of a SQLite file. */
  source?: FileRef;
  /** For an import that was made on top of a working copy: that copy's revision. It goes when the copy changes. */
  overCopy?: string;
  /** For such an import: the other working copies that it holds too, each with its revision. */
  takesIn?: [key: string, revision: string][];
  /** It took a token to get, so signing out removes it. */
  isPrivate?: boolean;
  /** For a working copy that the browser would not store. No stored record has it. */
  isTabOnly?: boolean;
  /** Its lowest layer is not stored: only this tab has it, or not even that, and then `blob` is empty. */
  unstoredSource?: "in hand" | "absent";
}

export const refTo = ({ key, name, revision, mark }: FileRef): FileRef => ({ key, name, revision, mark });

/** The files that a database was made from, as far as its record says. */
export function sourcesOf({ source, parts = [] }: StoredFile): FileRef[] {
  return source ? [source] : [...new Map(parts.map((part) => [part.source.key, part.source])).values()];
}
