import type { Traffic } from "../../sqlite/bytes/remote/surroundings";
import type { WorkerNews } from "../protocol";

/** Well inside the slack that the page's watch allows a silent task. */
const REPORT_MS = 100;

/** Tells the page what has been fetched, often enough that it does not take a slow host for a query that hangs. */
export class ReportedTraffic implements Traffic {
  private unreported = 0;
  private waits = 0;
  private timer: ReturnType<typeof setInterval> | undefined;

  constructor(private readonly tell: (news: WorkerNews) => void) {}

  received(bytes: number): void {
    this.unreported += bytes;
  }

  async awaiting<T>(work: Promise<T>): Promise<T> {
    if (this.waits++ === 0) this.timer = setInterval(this.report, REPORT_MS);
    try {
      return await work;
    } finally {
      if (--this.waits === 0) {
        clearInterval(this.timer);
        this.report();
      }
    }
  }

  blocking<T>(work: () => T): T {
    this.tell({ event: "waiting", waiting: true });
    try {
      return work();
    } finally {
      this.report();
    }
  }

  /** Any word from the worker starts the watch again. */
  private readonly report = (): void => {
    this.tell({ event: "fetched", bytes: this.unreported });
    this.unreported = 0;
  };
}
