/** Runs one job at a time, and of those that come meanwhile only the newest. None is cancelled, so no worker is ended. */
export class NewestOnly {
  private isRunning = false;
  private waiting: (() => Promise<void>) | undefined;

  async run(job: () => Promise<void>): Promise<void> {
    this.waiting = job;
    if (this.isRunning) return;
    this.isRunning = true;
    try {
      while (this.waiting) {
        const next = this.waiting;
        this.waiting = undefined;
        await next();
      }
    } finally {
      this.isRunning = false;
    }
  }
}
