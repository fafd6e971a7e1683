import type { Priority } from "./policy";

/** So that spare work still creeps on behind a task that waits for a slow download. */
export const LONGEST_WAIT_MS = 100;

/** Has spare work stand aside for pressing work, among the tasks that share a worker. */
export class Precedence {
  private pressing = 0;
  private readonly waiting = new Set<() => void>();

  /** Notes a task for as long as it runs. */
  async during<T>(priority: Priority, task: () => Promise<T>): Promise<T> {
    if (priority !== "pressing") return task();
    this.pressing++;
    try {
      return await task();
    } finally {
      this.pressing--;
      // Its result must be on its way to the page before other work takes the thread.
      setTimeout(() => this.release());
    }
  }

  /** Resolves when a task may take its next turn. */
  turn(priority: Priority): Promise<void> {
    return new Promise((resolve) => {
      if (priority !== "spare" || this.pressing === 0) return resolve();
      const resume = (): void => {
        clearTimeout(timer);
        this.waiting.delete(resume);
        resolve();
      };
      const timer = setTimeout(resume, LONGEST_WAIT_MS);
      this.waiting.add(resume);
    });
  }

  private release(): void {
    if (this.pressing === 0) for (const resume of this.waiting) resume();
  }
}
