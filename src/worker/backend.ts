import type { Outcome } from "../core/errors";
import { Lane, type CallOptions, type LaneOptions } from "./lane";
import { keptWhole, memoryBudget } from "./memory";
import type { InstanceSpec } from "./protocol";
import { askedIn, ELSEWHERE, mayGoToStore } from "./routing";
import type { TaskArguments, TaskName, TaskPart, TaskResult } from "./tasks";

/**
 * Who is waiting, which decides the worker. `rows` is the page itself. `side` is its counts and facets, which
 * must never hold it back. `api` is `loupe.fetch` and exports, which must hold back neither. For the tables of a
 * large file, one worker does all three, so that they share its column store.
 */
export type Purpose = "rows" | "side" | "api" | "write";

const GRACE_MS: Record<Purpose, number> = { rows: 40, side: 100, api: 100, write: 100 };
const MOST_LANES: Record<Purpose, number> = { rows: 1, side: 1, api: 3, write: 1 };
/** Ending the store's worker loses the columns, and on ten million rows one of its steps can take this long. */
const STORE_GRACE_MS = 1500;

export interface BackendEvents {
  onFetched: (bytes: number) => void;
  onPluginFailure: (text: string) => void;
  /** A remote file is no longer the one that was opened. */
  onChanged: () => void;
}

/** The workers that answer for one set of databases. Each starts when it is first needed. */
export class Backend {
  private readonly lanes: Record<Purpose, Lane[]> = { rows: [], side: [], api: [], write: [] };
  private storeLane: Lane | undefined;
  /** The paths that the store's worker has turned away. */
  private readonly elsewhere = new Set<string | undefined>();
  /** The other lanes, the one most recently used first. */
  private recent: Lane[] = [];
  private readonly memory = memoryBudget();
  private isClosed = false;

  constructor(
    public spec: InstanceSpec,
    private readonly events: BackendEvents,
  ) {}

  async call<Name extends TaskName>(
    purpose: Purpose,
    name: Name,
    args: TaskArguments<Name>,
    options?: CallOptions<TaskPart<Name>>,
  ): Promise<Outcome<TaskResult<Name>>> {
    const isRecorded = this.spec.databases.some(({ precomputed }) => precomputed?.recorded);
    const replayed =
      isRecorded &&
      (name === "check" || askedIn(args[0])?.pairs.every(([key]) => key.startsWith("_sort"))) &&
      (await this.replay(name, args, options));
    return (replayed as Outcome<TaskResult<Name>>) || this.run(purpose, name, args, options);
  }

  private async replay(
    name: TaskName,
    args: unknown[],
    options?: CallOptions<never>,
  ): Promise<Outcome<unknown> | undefined> {
    const loading = import("./remote/replay").catch(() => undefined);
    const { databases } = this.spec;
    if (name !== "check")
      return (await loading)?.replay(this.spec, name, args, this.events.onFetched, options);
    const checks = databases.map(({ precomputed }) => precomputed?.recorded);
    if (checks.includes(undefined)) return undefined;
    // The worker gets ready for the first click meanwhile.
    void this.run("rows", name, []);
    const needsSecondEngine = checks.some((check) => check!.needsSecondEngine);
    return { value: { problems: new Map(), caveats: [], needsSecondEngine } };
  }

  private async run<Name extends TaskName>(
    purpose: Purpose,
    name: Name,
    args: TaskArguments<Name>,
    options?: CallOptions<TaskPart<Name>>,
  ): Promise<Outcome<TaskResult<Name>>> {
    const path = askedIn(args[0])?.path;
    const triesStore =
      purpose !== "write" && !this.elsewhere.has(path) && mayGoToStore(this.spec.databases, args[0]);
    let outcome = triesStore ? await this.store().call(name, args, options) : undefined;
    if (outcome?.problem?.status === ELSEWHERE.status) this.elsewhere.add(path);
    if (!outcome || this.elsewhere.has(path)) outcome = await this.laneFor(purpose).call(name, args, options);
    if (outcome.problem?.cause === "changed") this.events.onChanged();
    return outcome;
  }

  /** Each worker drops its connections and caches before its next task. */
  update(changes: Partial<InstanceSpec>): void {
    this.spec = { ...this.spec, ...changes };
    this.elsewhere.clear();
    for (const lane of this.everyLane) lane.update(this.spec);
  }

  /** Whether a worker for this purpose, on this database, is running already. */
  hasStarted(purpose: Purpose, database: string): boolean {
    return mayGoToStore(this.spec.databases, database) || this.lanes[purpose].length > 0;
  }

  close(): void {
    this.isClosed = true;
    for (const lane of this.everyLane) lane.close();
  }

  private get everyLane(): Lane[] {
    return [...this.recent, ...(this.storeLane ? [this.storeLane] : [])];
  }

  private store(): Lane {
    return (this.storeLane ??= this.newLane({
      graceMs: STORE_GRACE_MS,
      store: {
        bytes: this.memory.store,
        delegate: (query, signal) => this.laneFor("api").call("statement", [query], { signal }),
      },
    }));
  }

  private laneFor(purpose: Purpose): Lane {
    const lanes = this.lanes[purpose];
    if (lanes.every(({ load }) => load > 0) && lanes.length < MOST_LANES[purpose])
      lanes.push(this.newLane({ graceMs: GRACE_MS[purpose] }));
    const lane = lanes.reduce((a, b) => (b.load < a.load ? b : a));
    this.recent = [lane, ...this.recent.filter((other) => other !== lane)];
    this.shareMemory();
    return lane;
  }

  /** A worker cannot read another's memory, so each keeps its own copy of the files, and the idlest gives way. */
  private shareMemory(): void {
    const sizes = this.spec.databases.flatMap((database) => ("blob" in database ? database.blob.size : []));
    let left = this.memory.others;
    for (const lane of this.recent) {
      const bytes = keptWhole(sizes, left).reduce((sum, size) => sum + size, 0);
      lane.allow(bytes);
      left -= bytes;
    }
  }

  private newLane(options: LaneOptions): Lane {
    const lane = new Lane(this.spec, { ...options, ...this.events });
    if (this.isClosed) lane.close();
    return lane;
  }
}

/** Whatever runs tasks: the workers, or in the `loupe` command the process itself. */
export type Runner = Pick<Backend, "spec" | "call" | "update">;
