import { messageOf } from "../common/errors";
import { TIMED_OUT, type Outcome, type Problem } from "../core/errors";
import type { InstanceSpec } from "./protocol";
import type { TaskArguments, TaskName, TaskPart, TaskResult } from "./tasks";
import { Thread } from "./thread";
import { Watch } from "./watch";
import type { WorkerApi } from "./worker";

export const CANCELLED: Problem = { status: 499, cause: "cancelled", message: "Cancelled." };

export interface CallOptions<Part> {
  signal?: AbortSignal;
  onPart?: (part: Part) => void;
}

export interface LaneOptions {
  /** How long a cancelled task may take to notice before its worker is ended. */
  graceMs: number;
  onFetched?: (bytes: number) => void;
  onPluginFailure?: (text: string) => void;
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
    private spec: InstanceSpec,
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
      .then(() => (signal.aborted ? { problem: CANCELLED } : this.run([name, args], signal, report)))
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

  /** Takes effect from the next task. */
  update(spec: InstanceSpec): void {
    this.spec = spec;
    this.opened = undefined;
  }

  /** Cancels every task, for good. */
  close(): void {
    this.closing.abort();
    this.discardThread();
  }

  private async run(
    task: Parameters<WorkerApi["run"]>,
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
      if (message.event === "fetched") this.options.onFetched?.(message.bytes);
      if (message.event === "plugin-failure") this.options.onPluginFailure?.(message.text);
      if (message.event === "part") report(message.part);
      if (message.event === "watch") watch.limitMs = message.limitMs;
      watch.restart(message.event === "waiting" && message.waiting);
    };
    try {
      await Promise.race([this.opened, thread.crashed]);
      if (signal.aborted) return { problem: CANCELLED };
      signal.addEventListener("abort", onAbort);
      const outcome = await Promise.race([thread.api.run(...task), thread.crashed, watch.expired]);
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
