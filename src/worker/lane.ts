import { messageOf } from "../common/errors";
import { TIMED_OUT, type Outcome } from "../core/errors";
import type { Delegated } from "../core/requests/job";
import type { Row } from "../sqlite/values";
import { CANCELLED } from "./cancelled";
import { policyOf, PRIORITIES, type LaneName } from "./policy";
import type { InstanceSpec, WorkerEvent } from "./protocol";
import type { TaskArguments, TaskName, TaskPart, TaskResult } from "./tasks";
import type { Thread, Threads } from "./thread";
import { Watch } from "./watch";

export interface CallOptions<Part> {
  signal?: AbortSignal;
  onPart?: (part: Part) => void;
  /** In place of the task's own, as for a page that is read and not shown. */
  lane?: LaneName;
}

export interface LaneOptions {
  /** How long a cancelled task may take to notice before its worker is ended. */
  graceMs: number;
  /** Given for the lane whose worker holds the column store. Its tasks run side by side, taking turns at their pauses. */
  store?: { bytes: number; delegate: (query: Delegated, signal: AbortSignal) => Promise<Outcome<Row[]>> };
  onFetched?: (bytes: number) => void;
  onPluginFailure?: (text: string) => void;
}

interface Running {
  watch: Watch;
  signal: AbortSignal;
  report: (part: unknown) => void;
}

/** Runs tasks on one worker, and replaces the worker when a task will not stop. */
export class Lane {
  /** The tasks that are running or waiting. */
  load = 0;
  private thread: Thread | undefined;
  private opened: Promise<void> | undefined;
  /** Most pressing first. */
  private readonly waiting: { rank: number; start: () => void }[] = [];
  private readonly closing = new AbortController();
  private readonly running = new Map<number, Running>();
  private lastId = 0;
  private fileBytes: number;

  constructor(
    private spec: InstanceSpec,
    private readonly threads: Threads,
    private readonly options: LaneOptions,
  ) {
    this.fileBytes = options.store?.bytes ?? 0;
  }

  /** Never rejects. Once the signal aborts it resolves at once, as cancelled. */
  call<Name extends TaskName>(
    name: Name,
    args: TaskArguments<Name>,
    { signal: given, onPart }: CallOptions<TaskPart<Name>> = {},
  ): Promise<Outcome<TaskResult<Name>>> {
    const signal = AbortSignal.any([this.closing.signal, ...(given ? [given] : [])]);
    const report = (part: unknown): void => void (signal.aborted || onPart?.(part as TaskPart<Name>));
    const finished = this.inTurn(name, () => this.run(name, args, signal, report));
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

  /** Sets how much of its files the worker may keep. */
  allow(fileBytes: number): void {
    if (fileBytes !== this.fileBytes) void this.thread?.api.allow(fileBytes);
    this.fileBytes = fileBytes;
  }

  /** Cancels every task, for good. */
  close(): void {
    this.closing.abort();
    this.discardThread();
  }

  private async inTurn<T>(name: TaskName, work: () => Promise<T>): Promise<T> {
    if (this.load++ > 0 && !this.options.store)
      await new Promise<void>((start) => {
        this.waiting.push({ rank: PRIORITIES.indexOf(policyOf(name).priority), start });
        this.waiting.sort((a, b) => a.rank - b.rank);
      });
    try {
      return await work();
    } finally {
      this.load--;
      this.waiting.shift()?.start();
    }
  }

  private async run(
    name: TaskName,
    args: unknown[],
    signal: AbortSignal,
    report: Running["report"],
  ): Promise<Outcome<unknown>> {
    if (signal.aborted) return { problem: CANCELLED };
    const thread = (this.thread ??= this.threads.take());
    thread.onEvent = (message) => this.receive(thread, message);
    this.opened ??= thread.started.then(() =>
      thread.api.open(this.spec, this.fileBytes, this.options.store !== undefined),
    );
    const [id, watch] = [++this.lastId, new Watch()];
    const onAbort = (): void => {
      void thread.api.cancel(id);
      watch.giveUpIn(this.options.graceMs);
    };
    let outcome: Outcome<unknown> | undefined;
    try {
      await thread.whileAlive(this.opened);
      if (signal.aborted) return { problem: CANCELLED };
      signal.addEventListener("abort", onAbort);
      if (this.running.size > 0) watch.hold();
      this.running.set(id, { watch, signal, report });
      const answered = thread.api.run(id, name, args, policyOf(name).priority);
      outcome = await thread.whileAlive(Promise.race([answered, watch.expired]));
    } catch (error) {
      if (thread === this.thread) {
        this.discardThread();
        return {
          problem: { status: 500, message: `The SQL engine stopped (${messageOf(error)}). Reload the page.` },
        };
      }
    } finally {
      signal.removeEventListener("abort", onAbort);
      watch.hold();
      this.running.delete(id);
    }
    if (outcome) return outcome;
    // It was another task that lost the worker, so this one starts again.
    if (thread !== this.thread) return this.run(name, args, signal, report);
    this.discardThread();
    if (!this.closing.signal.aborted) this.threads.warmUp();
    return { problem: TIMED_OUT };
  }

  private receive(thread: Thread, message: WorkerEvent): void {
    if (message.event === "fetched") this.options.onFetched?.(message.bytes);
    if (message.event === "plugin-failure") this.options.onPluginFailure?.(message.text);
    const speaker = this.running.get(message.task);
    if (!speaker) return;
    for (const { watch } of this.running.values()) if (watch !== speaker.watch) watch.hold();
    if (message.event === "part") speaker.report(message.part);
    if (message.event === "watch") speaker.watch.limitMs = message.limitMs;
    speaker.watch.restart(message.event === "waiting" && message.waiting);
    if (message.event !== "delegate") return;
    speaker.watch.hold();
    void this.options
      .store!.delegate(message.query, speaker.signal)
      .then((rows) => thread.api.answer(message.task, rows));
  }

  private discardThread(): void {
    const { thread } = this;
    this.thread = this.opened = undefined;
    thread?.end();
  }
}
