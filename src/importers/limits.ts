import { Refusal } from "./refusal";

const MB = 1024 ** 2;
const GB = 1024 ** 3;

/** docs/importing.md states these, and a test holds the two equal. */
export const LIMITS = {
  fileBytes: 1.5 * GB,
  /** A script is held whole in SQLite's memory. */
  scriptBytes: 512 * MB,
  /** It is held whole, to take the comments out. */
  commentedJsonBytes: 128 * MB,
  /** The new database may have to be one array, and browsers allow none of 2 GB. */
  databaseBytes: 1.75 * GB,
  /** SQLite gives at most 2,000 in a result, and a page needs one for the rowid. */
  columns: 1999,
  cellBytes: 64 * MB,
  /** As deep as SQLite's JSON functions go. */
  nesting: 1000,
  decompressedBytes: 4 * GB,
  unzippedBytes: 1 * GB,
  /** SheetJS holds the whole of a workbook, and an object for each cell. */
  oldWorkbookBytes: 256 * MB,
  rowGroupBytes: 1 * GB,
};

export type Limit = keyof typeof LIMITS;

const USE_SQLITE = "Convert it to a SQLite file, which Loupe opens at any size.";

const REFUSALS: Record<Limit, (limit: string) => string> = {
  fileBytes: (limit) => `The file is larger than ${limit}, the most that Loupe imports. ${USE_SQLITE}`,
  scriptBytes: (limit) => `The script is larger than ${limit}, the most that Loupe runs. ${USE_SQLITE}`,
  commentedJsonBytes: (limit) =>
    `The JSON has comments or a code fence, and is larger than ${limit}. Take them out, and try again.`,
  databaseBytes: (limit) => `The imported data would take more than ${limit} of memory. ${USE_SQLITE}`,
  columns: (limit) =>
    `The table has more than ${limit} columns, the most that SQLite can show. Leave some out, or split the file.`,
  cellBytes: (limit) =>
    `A cell or row is larger than ${limit}. Look for a quote or bracket that is never closed, or shorten it.`,
  nesting: (limit) => `A value is nested more than ${limit} levels deep. Flatten it and try again.`,
  oldWorkbookBytes: (limit) =>
    `The workbook holds more than ${limit}, the most for its format. Save it as .xlsx or CSV instead.`,
  decompressedBytes: (limit) =>
    `The database decompresses to more than ${limit}. Decompress it yourself first.`,
  unzippedBytes: (limit) => `The workbook unpacks to more than ${limit}. Save its sheets as CSV instead.`,
  rowGroupBytes: (limit) =>
    `A row group unpacks to more than ${limit}. Write the file again with smaller row groups.`,
};

export function describeLimit(limit: Limit): string {
  const value = LIMITS[limit];
  if (!limit.endsWith("Bytes")) return value.toLocaleString("en");
  return value >= GB ? `${value / GB} GB` : `${value / MB} MB`;
}

export function overLimit(limit: Limit): Refusal {
  return new Refusal(REFUSALS[limit](describeLimit(limit)));
}

export function checkLimit(limit: Limit, amount: number): void {
  if (amount > LIMITS[limit]) throw overLimit(limit);
}
