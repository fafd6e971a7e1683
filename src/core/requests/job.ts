import { Budget } from "../../sqlite/budget";
import type { Params, Row } from "../../sqlite/values";

export interface Delegated {
  database: string;
  sql: string;
  params: Params;
  limitMs: number;
}

/** What a handler tells whoever runs it. Unattended, as in a test, none of it matters. */
export interface Job {
  /** The thread is about to be busy, and may be ended if it stays so for more than `limitMs`. */
  watch(limitMs: number): void;
  /** Lets a cancellation arrive, and throws an AbortError if one has. */
  pause(): Promise<void>;
  /** How many rows an export has written. */
  progress(rows: number): void;
  /** Runs a statement on another worker. Given where a long one would hold back other work. */
  readonly delegate?: (query: Delegated) => Promise<Row[]>;
  /** Aborted when the work is cancelled. */
  readonly signal?: AbortSignal;
  /** Given when the rows are only to be listed on a page: what a statement may fetch without asking. */
  readonly listing?: { mostBytes: number };
}

export const UNATTENDED: Job = { watch() {}, pause: () => Promise.resolve(), progress() {} };

/** A budget that the job's runner enforces too, for a query that never lets it be checked. */
export function startBudget(job: Job, limitMs: number, bytes = job.listing?.mostBytes): Budget {
  job.watch(limitMs);
  return new Budget(limitMs, bytes, job.signal);
}

/** What work that the visitor did not ask for may fetch of a remote file. */
export const REMOTE_BYTES = { count: 192 * 1024, suggestions: 192 * 1024, facet: 1024 * 1024 };
