import type { InstanceSettings } from "../core/databases/instance";
import type { Asked } from "../core/requests/asked";
import type { Delegated } from "../core/requests/job";
import type { ConnectionPlugin } from "../plugins/connection-hooks";
import type { DatabaseSource } from "../sources/open-database";

/** All that a worker needs to answer. It is sent again to each new worker. */
export interface InstanceSpec extends InstanceSettings {
  databases: DatabaseSource[];
  connectionPlugins?: ConnectionPlugin[];
  /** The addresses for which the visitor has accepted a large download, as `addressKey` gives them. */
  agreedTo?: string[];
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

export const addressKey = ({ path, pairs }: Pick<Asked, "path" | "pairs">): string =>
  JSON.stringify([path, pairs]);
