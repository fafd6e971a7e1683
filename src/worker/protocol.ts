import type { Config } from "../core/config/schema";
import type { DatabaseSource } from "../sources/open-address";

/** All that a worker needs to answer. It is sent again to each new worker. */
export interface InstanceSpec {
  databases: DatabaseSource[];
  config: Config;
  memory: boolean;
}

/** What a worker says while a task runs. It shares Comlink's channel, so it stays in order with results. */
export type WorkerEvent =
  | { event: "watch"; limitMs: number }
  | { event: "waiting"; waiting: boolean }
  | { event: "part"; part: unknown }
  | { event: "fetched"; bytes: number };
