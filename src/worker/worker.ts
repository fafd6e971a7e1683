import { expose } from "comlink";
import { attempt, type Outcome } from "../core/errors";
import { Instance, type InstanceFile } from "../core/instance";
import type { Job } from "../core/job";
import type { DatabaseSource } from "../sources/open-address";
import { blobSource } from "../sqlite/blob-source";
import { Engines } from "../sqlite/engines";
import { rangeSource } from "../sqlite/range-source";
import type { InstanceSpec, WorkerEvent } from "./protocol";
import { TASKS, type TaskContext, type TaskName } from "./tasks";

const tell = (event: WorkerEvent): void => postMessage(event);

let engines: Engines;
let instance: Instance;
let cancellation = new AbortController();

/** Lets waiting messages in. A timer would do the same, but browsers slow timers down. */
function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

function toFile(database: DatabaseSource): InstanceFile {
  const { name, path } = database;
  if ("blob" in database) {
    const { blob } = database;
    return { name, path, blob, size: blob.size, remote: false, source: blobSource(blob) };
  }
  const source = rangeSource(database.remote, (bytes) => tell({ event: "fetched", bytes }));
  return { name, path, size: source.size, remote: true, source };
}

const api = {
  async start(sqlJsWasm: WebAssembly.Module): Promise<void> {
    engines = new Engines(sqlJsWasm, (waiting) => tell({ event: "waiting", waiting }));
    await engines.primary;
  },

  open({ databases, config, memory }: InstanceSpec): void {
    instance = new Instance(engines, { files: databases.map(toFile), config, memory });
  },

  /** One task at a time: the client sees to that. */
  run(name: TaskName, args: unknown[]): Promise<Outcome<unknown>> {
    const { signal } = (cancellation = new AbortController());
    const job: Job = {
      watch: (limitMs) => tell({ event: "watch", limitMs }),
      pause: () => nextTurn().then(() => signal.throwIfAborted()),
      progress() {},
    };
    const context: TaskContext<unknown> = {
      engines,
      instance,
      job,
      report: (part) => tell({ event: "part", part }),
    };
    const task = TASKS[name] as (context: TaskContext<unknown>, ...args: unknown[]) => Promise<unknown>;
    return attempt(() => task(context, ...args)).catch(() => ({ value: undefined }));
  },

  /** Heard only when the task pauses. One that does not is ended with its worker. */
  cancel(): void {
    cancellation.abort();
  },
};

export type WorkerApi = typeof api;
expose(api);
