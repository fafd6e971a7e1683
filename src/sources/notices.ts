import type { Preview } from "../importers/types";
import type { StoredFile } from "../storage/files";

/** Something that the visitor should know about what was opened. */
export interface Notice {
  level: "error" | "warning" | "info";
  text: string;
  details?: string[];
  action?: { label: string; run(): void };
  /** The origin that refused a request, for which the visitor can give a token. */
  tokenWantedBy?: string;
  /** A stored download that the visitor can fetch again. */
  mayBeStale?: StoredFile;
  /** It goes when the visitor leaves the page. */
  isPassing?: boolean;
  /** It goes when this work is cancelled. */
  lastsUntil?: AbortSignal;
}

/** Slow work on a file. Without a total, its end cannot be foreseen. */
export interface Progress {
  label: string;
  detail?: string;
  fraction?: number;
  /** The first rows of the file that is being imported. */
  preview?: Preview;
}

export function formatBytes(bytes: number): string {
  const units = ["bytes", "KB", "MB", "GB", "TB"];
  const step = Math.max(0, Math.min(Math.floor(Math.log10(bytes * 1.0005) / 3), units.length - 1));
  const amount = bytes / 1000 ** step;
  return `${step > 0 && amount < 9.95 ? amount.toFixed(1) : Math.round(amount)} ${bytes === 1 ? "byte" : units[step]}`;
}
