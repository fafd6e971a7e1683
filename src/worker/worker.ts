import { Instance, type InstanceFile } from "../core/databases/instance";
import { attempt, type Outcome } from "../core/errors";
import type { DatabaseSource } from "../sources/open-database";
import { BlobSource } from "../sqlite/bytes/blob-source";
import { Engines } from "../sqlite/engines/engines";
import type { Row } from "../sqlite/values";
import { prime } from "../sqlite/engines/prime";
import { keptWhole } from "./memory";
import type { Priority } from "./policy";
import { Precedence } from "./precedence";
import type { InstanceSpec } from "./protocol";
import type { TaskContext } from "./task-context";
import { runTask, type TaskName } from "./tasks";
import { tell, WorkerJob } from "./worker-job";

let engines: Engines;
let instance: Instance;
/** Loaded if a database is remote. */
let remoteTools: typeof import("./remote/open-remote") | undefined;
/** By address. They outlast an instance, so that the next has what was fetched and what is on its way. */
const remoteFiles = new Map<string, Promise<Pick<InstanceFile, "source" | "published">>>();
let agreedTo: InstanceSpec["agreedTo"];
let blobs: BlobSource[] = [];
/** For the files that are kept whole, less what the column store holds. */
let allowedBytes = 0;
const precedence = new Precedence();
const running = new Map<number, { job: WorkerJob; outcome: Promise<unknown> }>();

function isKept({ size }: Blob): boolean {
  const free = allowedBytes - (instance.store?.heldBytes ?? 0);
  return keptWhole(
    blobs.map((blob) => blob.size),
    free,
  ).includes(size);
}

function localFile(name: string, path: string, blob: Blob): InstanceFile {
  const source = new BlobSource(blob, () => isKept(blob));
  return { name, path, blob, size: blob.size, remote: false, source };
}

async function toFile(database: DatabaseSource): Promise<InstanceFile> {
  const { name, path, precomputed } = database;
  if ("blob" in database)
    return { ...localFile(name, path, database.blob), precomputed, versions: database.versions };
  const { remote, keptApart } = database;
  remoteTools = await import("./remote/open-remote");
  const address = "urls" in remote ? remote.urls.join() : remote.url;
  if (!remoteFiles.has(address)) remoteFiles.set(address, remoteTools.openRemote(name, remote, tell));
  return {
    name,
    path,
    precomputed,
    size: remote.size,
    remote: true,
    keptApart,
    ...(await remoteFiles.get(address)!),
  };
}

function instanceWith(name: string, blob: Blob): Instance {
  return new Instance(engines, { ...instance.options, files: [localFile(name, name, blob)] });
}

function trim(): void {
  for (const blob of blobs) blob.cache.trim();
}

export const startedEngines = (): Engines => engines;

export const api = {
  async start(sqlJsWasm: WebAssembly.Module): Promise<void> {
    engines = new Engines(sqlJsWasm, (waiting) => tell({ event: "waiting", waiting }));
    const engine = await engines.primary;
    // The page is usually still fetching the file.
    setTimeout(() => instance ?? prime(engine));
  },

  async open(
    { databases, connectionPlugins, ...settings }: InstanceSpec,
    bytes: number,
    holdsStore: boolean,
  ): Promise<void> {
    [allowedBytes, agreedTo] = [bytes, settings.agreedTo];
    const report = (text: string): void => tell({ event: "plugin-failure", text });
    const hooks = connectionPlugins?.length ? await import("../plugins/connection-hooks") : undefined;
    const [functionsFor, files, store] = await Promise.all([
      hooks?.loadSqlFunctions(connectionPlugins!, report),
      Promise.all(databases.map(toFile)),
      holdsStore ? import("./store-start").then(({ startStore }) => startStore(bytes)) : undefined,
    ]);
    const earlier = instance;
    if (earlier?.store) store?.takeOver(earlier.store);
    void Promise.all([...running.values()].map(({ outcome }) => outcome)).then(() => earlier?.close());
    blobs = files.flatMap(({ source }) => (source instanceof BlobSource ? source : []));
    instance = new Instance(engines, { ...settings, files, functionsFor, store });
  },

  allow(bytes: number): void {
    allowedBytes = bytes;
    trim();
  },

  run(id: number, name: TaskName, args: unknown[], priority: Priority): Promise<Outcome<unknown>> {
    const job = new WorkerJob(id, instance.store !== undefined, () => precedence.turn(priority));
    const context: TaskContext<unknown> = {
      engines,
      instance,
      instanceWith,
      job,
      report: (part) => job.tell({ event: "part", part }),
      prepareListing: (asked) => remoteTools?.prepareListing(context.instance, asked, agreedTo, job.signal),
    };
    const outcome = precedence
      .during(priority, () => attempt(() => runTask(name, context, args)))
      .catch(() => ({ value: undefined }))
      .finally(() => {
        running.delete(id);
        trim();
        setTimeout(() => running.size === 0 && instance.store?.prepare());
      });
    running.set(id, { job, outcome });
    return outcome;
  },

  /** Heard only when the task pauses. One that does not is ended with its worker. */
  cancel(id: number): void {
    running.get(id)?.job.cancel();
  },

  /** The rows of the statement that a task delegated. */
  answer(id: number, rows: Outcome<Row[]>): void {
    running.get(id)?.job.onAnswer?.(rows);
  },
};

export type WorkerApi = typeof api;
