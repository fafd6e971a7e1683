import type { Outcome } from "../core/errors";
import { Lane, type CallOptions } from "./lane";
import type { InstanceSpec } from "./protocol";
import type { TaskArguments, TaskName, TaskPart, TaskResult } from "./tasks";

/**
 * Who is waiting, which decides the worker. `rows` is the page itself. `side` is its counts and facets, which
 * must never hold it back. `api` is `loupe.fetch` and exports, which must hold back neither.
 */
export type Purpose = "rows" | "side" | "api" | "write";

/** The side worker holds the column cache, so it is given longer to stop by itself. */
const GRACE_MS: Record<Purpose, number> = { rows: 40, side: 600, api: 100, write: 100 };
const MOST_LANES: Record<Purpose, number> = { rows: 1, side: 1, api: 3, write: 1 };

export interface BackendEvents {
  onFetched: (bytes: number) => void;
  onPluginFailure: (text: string) => void;
  /** A remote file is no longer the one that was opened. */
  onChanged: () => void;
}

/** The workers that answer for one set of databases. Each starts when it is first needed. */
export class Backend {
  private readonly lanes: Record<Purpose, Lane[]> = { rows: [], side: [], api: [], write: [] };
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
    const outcome = await this.laneFor(purpose).call(name, args, options);
    if (outcome.problem?.cause === "changed") this.events.onChanged();
    return outcome;
  }

  /** Each worker drops its connections and caches before its next task. */
  update(changes: Partial<InstanceSpec>): void {
    this.spec = { ...this.spec, ...changes };
    for (const lane of Object.values(this.lanes).flat()) lane.update(this.spec);
  }

  hasStarted(purpose: Purpose): boolean {
    return this.lanes[purpose].length > 0;
  }

  close(): void {
    this.isClosed = true;
    for (const lane of Object.values(this.lanes).flat()) lane.close();
  }

  private laneFor(purpose: Purpose): Lane {
    const lanes = this.lanes[purpose];
    const idle = lanes.find((lane) => lane.load === 0);
    if (idle || lanes.length === MOST_LANES[purpose])
      return idle ?? lanes.reduce((a, b) => (b.load < a.load ? b : a));
    const lane = new Lane(this.spec, { graceMs: GRACE_MS[purpose], ...this.events });
    if (this.isClosed) lane.close();
    lanes.push(lane);
    return lane;
  }
}

/** Whatever runs tasks: the workers, or in the `loupe` command the process itself. */
export type Runner = Pick<Backend, "spec" | "call" | "update">;
