import type { Instance } from "../core/databases/instance";
import type { Asked } from "../core/requests/asked";
import type { Job } from "../core/requests/job";
import type { Engines } from "../sqlite/engines/engines";

/** What a task is run with. `Part` is what it can report before it ends. */
export interface TaskContext<Part = never> {
  engines: Engines;
  instance: Instance;
  job: Job;
  /** The instance, but with this file as one of its databases. */
  instanceWith: (database: string, blob: Blob) => Instance;
  report: (part: Part) => void;
  /** Given in a worker, whose databases may be remote. */
  prepareListing?: (asked: Asked) => Job["listing"];
}
