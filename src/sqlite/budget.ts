import { BudgetError } from "./errors";

/**
 * The time that a piece of work may spend in SQLite, and the bytes that it may fetch. It is checked
 * between rows and at each read of the file. A query that does neither is stopped by ending its worker,
 * or by a connection that has `interruptsAfterMs`.
 */
export class Budget {
  /** Whether the running statement can be started again, so that a read need not block on the network. */
  mayRestart: (() => boolean) | undefined;
  private deadline = Infinity;
  private startedAt = 0;

  /** @param signal Ends a wait for the network. */
  constructor(
    public timeLeftMs = Infinity,
    public bytesLeft = Infinity,
    readonly signal?: AbortSignal,
  ) {}

  /** How long the running statement has worked. */
  get spentMs(): number {
    return performance.now() - this.startedAt;
  }

  /** Runs `work` with the clock going. */
  spend<T>(work: () => T): T {
    this.deadline = (this.startedAt = performance.now()) + this.timeLeftMs;
    try {
      this.check();
      return work();
    } finally {
      this.timeLeftMs = this.deadline - performance.now();
    }
  }

  /** Gives back time that went on waiting for the network. */
  refund(ms: number): void {
    this.deadline += ms;
  }

  get isOutOfTime(): boolean {
    return this.deadline !== Infinity && performance.now() > this.deadline;
  }

  check(): void {
    if (this.isOutOfTime) throw new BudgetError("time");
  }
}
