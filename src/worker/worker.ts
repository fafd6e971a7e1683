import { expose } from "comlink";
import { attempt, type Outcome } from "../core/errors";
import { Instance, type InstanceFile } from "../core/databases/instance";
import type { Job } from "../core/requests/job";
import type { DatabaseSource } from "../sources/open-database";
import { blobSource } from "../sqlite/bytes/blob-source";
import { Engines } from "../sqlite/engines/engines";
import { rangeSource } from "../sqlite/bytes/range-source";
import type { InstanceSpec, WorkerEvent } from "./protocol";
import { runTask, type TaskContext, type TaskName } from "./tasks";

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
  const { name, path, precomputed } = database;
  if ("blob" in database) {
    const { blob } = database;
    return { name, path, precomputed, blob, size: blob.size, remote: false, source: blobSource(blob) };
  }
  const source = rangeSource(database.remote, (bytes) => tell({ event: "fetched", bytes }));
  return { name, path, precomputed, size: source.size, remote: true, keptApart: database.keptApart, source };
}

function instanceWith(name: string, blob: Blob): Instance {
  return new Instance(engines, { ...instance.options, files: [toFile({ name, path: name, blob })] });
}

const api = {
  async start(sqlJsWasm: WebAssembly.Module): Promise<void> {
    engines = new Engines(sqlJsWasm, (waiting) => tell({ event: "waiting", waiting }));
    await engines.primary;
  },

  async open({ databases, connectionPlugins, ...settings }: InstanceSpec): Promise<void> {
    const report = (text: string): void => tell({ event: "plugin-failure", text });
    const hooks = connectionPlugins?.length ? await import("../plugins/connection-hooks") : undefined;
    const functionsFor = await hooks?.loadSqlFunctions(connectionPlugins!, report);
    instance?.close();
    instance = new Instance(engines, { ...settings, files: databases.map(toFile), functionsFor });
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
      instanceWith,
      job,
      report: (part) => tell({ event: "part", part }),
    };
    return attempt(() => runTask(name, context, args)).catch(() => ({ value: undefined }));
  },

  /** Heard only when the task pauses. One that does not is ended with its worker. */
  cancel(): void {
    cancellation.abort();
  },
};

export type WorkerApi = typeof api;
expose(api);
