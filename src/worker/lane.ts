import { TIMED_OUT, type Outcome, type Problem } from "../core/errors";
import { messageOf } from "../sqlite/errors";
import type { InstanceSpec } from "./protocol";
import type { TaskArguments, TaskName, TaskPart, TaskResult } from "./tasks";
import { Thread } from "./thread";

export const CANCELLED: Problem = { status: 499, cause: "cancelled", message: "Cancelled." };

/** Time past a limit in which a task can stop by itself, which keeps its worker and that worker's caches. */
const slackFor = (limitMs: number): number => 250 + limitMs / 10;

export interface CallOptions<Part> {
  signal?: AbortSignal;
  onPart?: (part: Part) => void;
}

export interface LaneOptions {
  /** How long a cancelled task may take to notice before its worker is ended. */
  graceMs: number;
  onFetched: (bytes: number) => void;
}

/** Runs tasks one at a time on one worker, and replaces the worker when a task will not stop. */
export class Lane {
  /** The tasks that are running or waiting. */
  load = 0;
  private thread: Thread | undefined;
  private opened: Promise<void> | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly closing = new AbortController();

  constructor(
    private readonly spec: InstanceSpec,
    private readonly options: LaneOptions,
  ) {}

  /** Never rejects. Once the signal aborts it resolves at once, as cancelled. */
  call<Name extends TaskName>(
    name: Name,
    args: TaskArguments<Name>,
    { signal: given, onPart }: CallOptions<TaskPart<Name>> = {},
  ): Promise<Outcome<TaskResult<Name>>> {
    const signal = AbortSignal.any([this.closing.signal, ...(given ? [given] : [])]);
    const report = (part: unknown): void => void (signal.aborted || onPart?.(part as TaskPart<Name>));
    this.load++;
    const finished = this.queue
      .then(() => (signal.aborted ? { problem: CANCELLED } : this.run(name, args, signal, report)))
      .finally(() => this.load--);
    this.queue = finished;
    return new Promise((resolve) => {
      const cancel = (): void => resolve({ problem: CANCELLED });
      if (signal.aborted) return cancel();
      signal.addEventListener("abort", cancel);
      void finished.then((outcome) => {
        signal.removeEventListener("abort", cancel);
        resolve(outcome as Outcome<TaskResult<Name>>);
      });
    });
  }

  /** Cancels every task, for good. */
  close(): void {
    this.closing.abort();
    this.discardThread();
  }

  private async run(
    name: TaskName,
    args: unknown[],
    signal: AbortSignal,
    report: (part: unknown) => void,
  ): Promise<Outcome<unknown>> {
    const thread = (this.thread ??= Thread.take());
    this.opened ??= thread.started.then(() => thread.api.open(this.spec));
    const watch = new Watch();
    const onAbort = (): void => {
      void thread.api.cancel();
      watch.giveUpIn(this.options.graceMs);
    };
    thread.onEvent = (message) => {
      if (message.event === "fetched") this.options.onFetched(message.bytes);
      if (message.event === "part") report(message.part);
      if (message.event === "watch") watch.limitMs = message.limitMs;
      watch.restart(message.event === "waiting" && message.waiting);
    };
    try {
      await Promise.race([this.opened, thread.crashed]);
      if (signal.aborted) return { problem: CANCELLED };
      signal.addEventListener("abort", onAbort);
      const outcome = await Promise.race([thread.api.run(name, args), thread.crashed, watch.expired]);
      if (outcome) return outcome;
      this.discardThread();
      if (!this.closing.signal.aborted) Thread.warmUp();
      return { problem: TIMED_OUT };
    } catch (error) {
      this.discardThread();
      return {
        problem: { status: 500, message: `The SQL engine stopped (${messageOf(error)}). Reload the page.` },
      };
    } finally {
      signal.removeEventListener("abort", onAbort);
      watch.stop();
    }
  }

  private discardThread(): void {
    this.thread?.end();
    this.thread = this.opened = undefined;
  }
}

/** Expires when a worker has been silent past its limit, or has ignored a cancellation. */
class Watch {
  limitMs: number | undefined;
  readonly expired: Promise<undefined>;
  private expire!: () => void;
  private limitTimer: ReturnType<typeof setTimeout> | undefined;
  private graceTimer: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    this.expired = new Promise((resolve) => (this.expire = () => resolve(undefined)));
  }

  restart(isWaiting: boolean): void {
    clearTimeout(this.limitTimer);
    if (this.limitMs === undefined || isWaiting) return;
    this.limitTimer = setTimeout(this.expire, this.limitMs + slackFor(this.limitMs));
  }

  giveUpIn(graceMs: number): void {
    this.graceTimer = setTimeout(this.expire, graceMs);
  }

  stop(): void {
    clearTimeout(this.limitTimer);
    clearTimeout(this.graceTimer);
  }
}
