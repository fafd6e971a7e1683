import { wrap, type Remote } from "comlink";
import sqlJsWasmUrl from "sql.js/dist/sql-wasm-browser.wasm?url";
import type { WorkerEvent } from "./protocol";
import type { WorkerApi } from "./worker";
import workerUrl from "../worker.ts?worker&url";

/** See `webKitWorkerScript` in the build. */
const scriptUrl = navigator.vendor?.startsWith("Apple")
  ? workerUrl.replace(/worker(?=-[\w-]{8}\.js$)/, "webkit")
  : workerUrl;

let compiled: Promise<WebAssembly.Module> | undefined;
let spare: Thread | undefined;

/** Compiled once and shared by every worker, which is what makes a restart cheap. */
function sqlJsModule(): Promise<WebAssembly.Module> {
  compiled ??= fetch(sqlJsWasmUrl).then(async (response) => {
    if (!response.ok) throw new Error(`${sqlJsWasmUrl} answered ${response.status}`);
    const canStream = response.headers.get("content-type") === "application/wasm";
    return canStream
      ? WebAssembly.compileStreaming(response)
      : WebAssembly.compile(await response.arrayBuffer());
  });
  compiled.catch(() => (compiled = undefined));
  return compiled;
}

/** Where lanes get their workers: `Thread` itself, or a fake in a test. */
export type Threads = Pick<typeof Thread, "take" | "warmUp">;

/** One worker. */
export class Thread {
  readonly api: Remote<WorkerApi>;
  readonly started: Promise<void>;
  onEvent: ((event: WorkerEvent) => void) | undefined;
  private failure: Error | undefined;
  private readonly waiting = new Set<(error: Error) => void>();
  private readonly worker = new Worker(scriptUrl, { type: "module" });

  private constructor() {
    this.api = wrap<WorkerApi>(this.worker);
    this.worker.addEventListener(
      "message",
      ({ data }: MessageEvent<WorkerEvent>) => data.event && this.onEvent?.(data),
    );
    this.worker.addEventListener("error", ({ message }) =>
      this.fail(new Error(message ?? "its script did not load")),
    );
    this.started = sqlJsModule().then((wasm) => this.api.start(wasm));
    this.started.catch(() => undefined);
  }

  /** Starts a worker now for whoever next needs one, so that it loads while the files do. */
  static warmUp(): void {
    spare ??= new Thread();
  }

  static take(): Thread {
    const thread = spare ?? new Thread();
    spare = undefined;
    return thread;
  }

  end(): void {
    this.onEvent = undefined;
    this.worker.terminate();
    this.fail(new Error("it was ended"));
  }

  /** Rejects if the worker fails to load, dies or is ended first. A race with a lasting promise would keep every result. */
  whileAlive<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.failure) reject(this.failure);
      this.waiting.add(reject);
      void work.then(resolve, reject).finally(() => this.waiting.delete(reject));
    });
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const reject of this.waiting) reject(this.failure);
  }
}
