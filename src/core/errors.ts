import { isAbort, messageOf } from "../common/errors";
import { BudgetError, SourceError, SqliteError } from "../sqlite/errors";

/** A request that cannot be answered, with the HTTP status that Datasette would give. */
export class RequestError extends Error {
  override name = "RequestError";

  constructor(
    message: string,
    readonly status = 400,
  ) {
    super(message);
  }
}

/** An error as plain data. */
export interface Problem {
  status: number;
  message: string;
  /** Set when the page can offer a particular way out. */
  cause?: "time" | "bytes" | "changed" | "cancelled";
  /** With the cause "bytes": the download that would answer it. Without one, it takes the whole file. */
  download?: { bytes: number };
}

export const TIMED_OUT: Problem = {
  status: 400,
  cause: "time",
  message: "The query took too long and was stopped. Narrow it, or allow more milliseconds with _timelimit.",
};

export function problemOf(error: unknown): Problem {
  if (error instanceof RequestError) return { status: error.status, message: error.message };
  if (error instanceof BudgetError) {
    const { spent, message, neededBytes: bytes } = error;
    if (spent === "time") return TIMED_OUT;
    return { status: 400, cause: "bytes", message, download: bytes ? { bytes } : undefined };
  }
  if (error instanceof SourceError) {
    return { status: 502, message: error.message, cause: error.changed ? "changed" : undefined };
  }
  if (error instanceof SqliteError && error.isCorruption) {
    const message = `The database file is corrupt (${error.message}). Get a fresh copy, or try sqlite3's .recover.`;
    return { status: 500, message };
  }
  return { status: error instanceof SqliteError ? 400 : 500, message: messageOf(error) };
}

/** The result of work that may fail without failing the page. */
export type Outcome<T> = { value: T; problem?: undefined } | { value?: undefined; problem: Problem };

export async function attempt<T>(work: () => Promise<T>): Promise<Outcome<T>> {
  try {
    return { value: await work() };
  } catch (error) {
    if (isAbort(error)) throw error;
    return { problem: problemOf(error) };
  }
}

/** The value, or the problem as an exception. */
export function unwrap<T>({ value, problem }: Outcome<T>): T {
  if (problem?.cause === "cancelled") throw new DOMException(problem.message, "AbortError");
  if (problem) throw new RequestError(problem.message, problem.status);
  return value;
}
