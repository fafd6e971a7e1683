import { nextTurn } from "../common/next-turn";
import { unwrap, type Outcome } from "../core/errors";
import type { Job } from "../core/requests/job";
import { BudgetError } from "../sqlite/errors";
import type { Row } from "../sqlite/values";
import type { WorkerEvent, WorkerNews } from "./protocol";

/** A task keeps the worker this long before it lets others in. */
const TURN_MS = 4;
/** The page's watch has slack enough that it need not be told the same thing more often. */
const REMINDER_MS = 50;

/** The task that last spoke, which the page takes to be the one that is running. */
let speaker = 0;
let turnStarted = 0;

export function tell(news: WorkerNews): void {
  postMessage({ ...news, task: speaker } satisfies WorkerEvent);
}

/** One task's link with the page. */
export class WorkerJob implements Job {
  onAnswer: ((rows: Outcome<Row[]>) => void) | undefined;
  readonly delegate: Job["delegate"];
  private readonly cancellation = new AbortController();
  readonly signal = this.cancellation.signal;
  private limitMs: number | undefined;
  private toldAt = 0;

  constructor(
    private readonly id: number,
    mayDelegate: boolean,
    private readonly giveWay: () => Promise<void>,
  ) {
    speaker = id;
    turnStarted = performance.now();
    if (!mayDelegate) return;
    this.delegate = async (query) => {
      const answered = new Promise<Outcome<Row[]>>((resolve) => (this.onAnswer = resolve));
      this.tell({ event: "delegate", query });
      const rows = await answered;
      this.toldAt = 0;
      if (rows.problem?.cause === "time") throw new BudgetError("time");
      return unwrap(rows);
    };
  }

  tell(news: WorkerNews): void {
    speaker = this.id;
    this.toldAt = performance.now();
    tell(news);
  }

  readonly watch = (limitMs: number): void => {
    const isNews =
      speaker !== this.id || limitMs !== this.limitMs || performance.now() - this.toldAt > REMINDER_MS;
    if (isNews) this.tell({ event: "watch", limitMs: (this.limitMs = limitMs) });
  };

  readonly pause = async (): Promise<void> => {
    if (performance.now() - turnStarted > TURN_MS) {
      await nextTurn();
      await this.giveWay();
      turnStarted = performance.now();
    }
    this.cancellation.signal.throwIfAborted();
    if (this.limitMs !== undefined) this.watch(this.limitMs);
  };

  readonly progress = (): void => {};

  cancel(): void {
    this.cancellation.abort();
  }
}
