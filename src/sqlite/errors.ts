/** SQLite refused a statement. */
export class SqliteError extends Error {
  override name = "SqliteError";

  /** @param code SQLite's primary result code. */
  constructor(
    message: string,
    readonly code = 1,
  ) {
    super(message);
  }

  get isCorruption(): boolean {
    return this.code === 11 || this.code === 26;
  }
}

/** A statement was stopped because it used up its time, or the bytes that it may fetch. */
export class BudgetError extends Error {
  override name = "BudgetError";

  /** @param neededBytes The download that would let it finish, if less than the whole file is known to do. */
  constructor(
    readonly spent: "time" | "bytes",
    readonly neededBytes?: number,
  ) {
    super(spent === "time" ? "The time limit was reached." : "This needs more of the remote file.");
  }
}

/** The bytes of a database, or the engine that reads them, could not be had. */
export class SourceError extends Error {
  override name = "SourceError";

  /** @param changed The file is no longer the one that was opened. */
  constructor(
    message: string,
    readonly changed = false,
  ) {
    super(message);
  }
}

/** A read has begun a download, after which its statement is to be run again. */
export class NotFetched extends Error {
  constructor(readonly fetching: Promise<void>) {
    super();
  }
}
