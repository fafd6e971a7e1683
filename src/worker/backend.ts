import type { Outcome } from "../core/errors";
import type { DatabaseSource } from "../sources/open-database";
import type { FirstViews } from "./first-views";
import type { Keeper } from "./keeper";
import { Lane, type CallOptions, type LaneOptions } from "./lane";
import { keptWhole, memoryBudget } from "./memory";
import { LANES, policyOf, type LaneName, type Subject } from "./policy";
import type { InstanceSpec } from "./protocol";
import type { TaskArguments, TaskName, TaskPart, TaskResult } from "./tasks";
import type { Threads } from "./thread";

/** In a smaller file, SQLite answers anything within a frame or two. */
const LEAST_STORED_BYTES = 2 * 1024 ** 2;
/** Ending the store's worker loses the columns, and on ten million rows one of its steps can take this long. */
const STORE_GRACE_MS = 1500;

const suitsStore = (database: DatabaseSource): boolean =>
  "remote" in database || database.blob.size > LEAST_STORED_BYTES;

export interface BackendEvents {
  onFetched: (bytes: number) => void;
  onPluginFailure: (text: string) => void;
  /** A remote file is no longer the one that was opened. */
  onChanged: () => void;
}

/** The workers that answer for one set of databases. It sends each task where its policy says. */
export class Backend {
  private readonly lanes: Record<LaneName, Lane[]> = { rows: [], side: [], api: [], write: [] };
  private storeLane: Lane | undefined;
  /** It keeps the columns of the views that SQLite must read, any step of which may be long. */
  private viewsLane: Lane | undefined;
  /** What `keeperOf` has answered, by subject. */
  private keepers = new Map<string, Keeper>();
  /** The other lanes, the one most recently used first. */
  private recent: Lane[] = [];
  private readonly memory = memoryBudget();
  private firstViews: Promise<FirstViews | undefined> | undefined;
  private isClosed = false;

  constructor(
    public spec: InstanceSpec,
    private readonly threads: Threads,
    private readonly events: BackendEvents,
  ) {}

  async call<Name extends TaskName>(
    name: Name,
    args: TaskArguments<Name>,
    options?: CallOptions<TaskPart<Name>>,
  ): Promise<Outcome<TaskResult<Name>>> {
    const hasViews = this.spec.databases.some(({ precomputed }) => precomputed?.answers?.checked);
    const calls = hasViews && policyOf(name).publishedAs?.(...args);
    const published = calls && (await (await this.loadFirstViews())?.recall(this.spec, name, calls, options));
    return (published as Outcome<TaskResult<Name>>) || this.run(name, args, options);
  }

  /** Opens the databases, and says what is wrong with them. */
  async check(signal: AbortSignal): Promise<Outcome<TaskResult<"check">>> {
    const checks = this.spec.databases.map(({ precomputed }) => precomputed?.answers?.checked);
    if (checks.includes(undefined)) return this.run("check", [], { signal });
    // They were sound when they were published. The worker gets ready for the first click meanwhile.
    void this.run("check", []);
    void this.loadFirstViews();
    const needsSecondEngine = checks.some((check) => check!.needsSecondEngine);
    return { value: { problems: new Map(), caveats: [], needsSecondEngine } };
  }

  private loadFirstViews(): Promise<FirstViews | undefined> {
    return (this.firstViews ??= import("./first-views").then(
      ({ FirstViews }) => new FirstViews(this.events.onFetched),
      () => undefined,
    ));
  }

  private async run<Name extends TaskName>(
    name: Name,
    args: TaskArguments<Name>,
    options: CallOptions<TaskPart<Name>> = {},
  ): Promise<Outcome<TaskResult<Name>>> {
    const { lane, onStore } = policyOf(name);
    const { value: keeper, problem } = await this.keeperOf(onStore?.(...args), options.signal);
    if (problem) return { problem };
    const chosen =
      keeper === "store"
        ? this.store()
        : keeper === "views"
          ? this.views()
          : this.laneFor(options.lane ?? lane);
    const outcome = await chosen.call(name, args, options);
    if (outcome.problem?.cause === "changed") this.events.onChanged();
    return outcome;
  }

  private async keeperOf(subject: Subject | undefined, signal?: AbortSignal): Promise<Outcome<Keeper>> {
    if (!subject || !this.isLarge(subject.database)) return { value: "nobody" };
    const { asked, listsRows } = subject;
    if (!asked) return { value: "store" };
    const [{ keepers }, { database, table, action }] = [this, asked.route!];
    const key = JSON.stringify([database, table, action]);
    const outcome = keepers.has(key)
      ? { value: keepers.get(key)! }
      : await this.run("keeperOf", [asked], { signal });
    if (outcome.problem) return outcome;
    keepers.set(key, outcome.value);
    // SQLite lists such a view's rows, which must not wait for its counts.
    return outcome.value === "views" && listsRows ? { value: "nobody" } : outcome;
  }

  /** With no name, whether any database is. */
  private isLarge(name: string | undefined): boolean {
    return this.spec.databases.some((one) => (name === undefined || one.name === name) && suitsStore(one));
  }

  /** Each worker drops its connections and caches before its next task. */
  update(changes: Partial<InstanceSpec>): void {
    this.spec = { ...this.spec, ...changes };
    this.keepers = new Map();
    for (const lane of this.everyLane) lane.update(this.spec);
  }

  /** Whether the worker for this task, on this database, is running already. */
  hasStarted(name: TaskName, database: string): boolean {
    const { lane, onStore } = policyOf(name);
    return (onStore !== undefined && this.isLarge(database)) || this.lanes[lane].length > 0;
  }

  close(): void {
    this.isClosed = true;
    for (const lane of this.everyLane) lane.close();
  }

  private get everyLane(): Lane[] {
    return [...this.recent, ...[this.storeLane, this.viewsLane].filter((lane) => lane !== undefined)];
  }

  private store(): Lane {
    return (this.storeLane ??= this.newStoreLane(this.memory.store));
  }

  private views(): Lane {
    this.viewsLane ??= this.newStoreLane(this.memory.views);
    this.shareMemory();
    return this.viewsLane;
  }

  private newStoreLane(bytes: number): Lane {
    return this.newLane({
      graceMs: STORE_GRACE_MS,
      store: { bytes, delegate: (query, signal) => this.run("statement", [query], { signal }) },
    });
  }

  private laneFor(name: LaneName): Lane {
    const [lanes, { workers, graceMs }] = [this.lanes[name], LANES[name]];
    if (lanes.every(({ load }) => load > 0) && lanes.length < workers) lanes.push(this.newLane({ graceMs }));
    const lane = lanes.reduce((a, b) => (b.load < a.load ? b : a));
    this.recent = [lane, ...this.recent.filter((other) => other !== lane)];
    this.shareMemory();
    return lane;
  }

  /** A worker cannot read another's memory, so each keeps its own copy of the files, and the idlest gives way. */
  private shareMemory(): void {
    const sizes = this.spec.databases.flatMap((database) => ("blob" in database ? database.blob.size : []));
    let left = this.memory.others - (this.viewsLane ? this.memory.views : 0);
    for (const lane of this.recent) {
      const bytes = keptWhole(sizes, left).reduce((sum, size) => sum + size, 0);
      lane.allow(bytes);
      left -= bytes;
    }
  }

  private newLane(options: LaneOptions): Lane {
    const lane = new Lane(this.spec, this.threads, { ...options, ...this.events });
    if (this.isClosed) lane.close();
    return lane;
  }
}

/** Whatever runs tasks: the workers, or in the `loupe` command the process itself. */
export type Runner = Pick<Backend, "spec" | "call" | "update">;
