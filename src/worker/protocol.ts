import type { InstanceSettings } from "../core/databases/instance";
import type { Delegated } from "../core/requests/job";
import type { ConnectionPlugin } from "../plugins/connection-hooks";
import type { DatabaseSource } from "../sources/open-database";

/** All that a worker needs to answer. It is sent again to each new worker. */
export interface InstanceSpec extends InstanceSettings {
  databases: DatabaseSource[];
  connectionPlugins?: ConnectionPlugin[];
}

/** What a worker says while a task runs. It shares Comlink's channel, so it stays in order with results. */
export type WorkerEvent = WorkerNews & { task: number };

export type WorkerNews =
  | { event: "watch"; limitMs: number }
  | { event: "waiting"; waiting: boolean }
  | { event: "part"; part: unknown }
  | { event: "delegate"; query: Delegated }
  | { event: "fetched"; bytes: number }
  | { event: "plugin-failure"; text: string };
