import type { ZipEntry } from "./zip/directory";

export type Format = "csv" | "json" | "parquet" | "xlsx" | "xls" | "ods" | "html" | "sql";

/** A data file inside a zip. */
export interface ZipMember {
  entry: ZipEntry;
  name: string;
  /** Its name does not promise a table, so it is passed over if it is none. */
  mayBeProse: boolean;
  /** The zip's other files. Only its first member lists them. */
  leftOut: string[];
}

export interface ImportInput {
  /** Already decompressed, and not itself a SQLite database. */
  blob: Blob;
  /** For messages, and as a hint of the format. */
  fileName: string;
  /** The table to make, unique among the inputs. A workbook with several sheets names its own. */
  table: string;
  /** The address parameter that named the file. The content wins where it is plainly something else. */
  hint?: Format;
  /** What to take from `blob`, where that is a zip. */
  member?: ZipMember;
  /** The visitor's answers, keyed by `Choice.key`. They come from the address, so they may be anything. */
  choices: Readonly<Record<string, string>>;
}

/** Something about a file that was detected, and that the visitor can set otherwise. */
export interface Choice {
  key: string;
  label: string;
  value: string;
  /** An option with an `outcome` is one of the ways to settle the doubt, and that says what it gives. */
  options: { value: string; label: string; outcome?: string }[];
  /** Set when the file could be read either way: what is in doubt, with an example from the file. */
  doubt?: string;
}

export interface ImportedTable {
  name: string;
  rows: number;
  columns: { name: string; type: string }[];
  /** How each column of the file was read. */
  readings?: Choice[];
  /** The order of dates or the decimal mark that a column's own cells prove, by the column's stacked name. */
  proofs?: [column: string, reading: string][];
  /** For a stack of several files: the keys of this file's choices that put rows in it. `rows` counts only those. */
  stackedBy?: string[];
}

export interface ImportReport {
  fileName: string;
  /** Its path, for a file in a zip. */
  member?: string;
  /** The input's `table`. */
  table: string;
  /** The input's `choices`. A stored report without them dates from before spelled numbers and dates were read. */
  answers?: Readonly<Record<string, string>>;
  /** The `EDITION` of the rules that read the file. The first two releases stored none. */
  edition?: number;
  /** For a stored report of an earlier edition: whether today's rules read the file otherwise. */
  isOutdated?: "yes" | "perhaps";
  format?: Format;
  tables: ImportedTable[];
  choices: Choice[];
  /** Each thing that was skipped, renamed or padded, in a sentence. */
  notes: string[];
  /** Why the file was refused, and the way out. It then adds nothing to the database. */
  error?: string;
}

/** A file's first rows, as text, since how to read a column is known only once all of it has been seen. */
export interface Preview {
  fileName: string;
  headings: string[];
  rows: string[][];
}

export interface ImportProgress {
  /** Given once for each large file. */
  preview?: Preview;
  fileName: string;
  /** From 0 to 1, over all the inputs. */
  fraction: number;
  rows: number;
}

export interface ImportResult {
  /** A SQLite file. Absent when every input was refused. */
  database?: Blob;
  /** One for each input, in order, but for prose in a zip. */
  reports: ImportReport[];
}
