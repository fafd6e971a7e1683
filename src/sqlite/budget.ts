import { BudgetError } from "./errors";

/**
 * The time that a piece of work may spend in SQLite, and the bytes that it may fetch. It is checked
 * between rows and at each read of the file. A query that does neither is stopped by ending its worker.
 */
export class Budget {
  private deadline = Infinity;

  constructor(
    public timeLeftMs = Infinity,
    public bytesLeft = Infinity,
  ) {}

  /** Runs `work` with the clock going. */
  spend<T>(work: () => T): T {
    this.deadline = performance.now() + this.timeLeftMs;
    try {
      this.check();
      return work();
    } finally {
      this.timeLeftMs = this.deadline - performance.now();
    }
  }

  check(): void {
    if (this.deadline !== Infinity && performance.now() > this.deadline) throw new BudgetError("time");
  }
}
