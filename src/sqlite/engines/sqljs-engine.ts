import initSqlJs, { type Database } from "sql.js";
import { pickCApi, type Engine, type WritableHandle } from "./engine";
import { Heap, type Pointer } from "./heap";
import { lazyFileContents } from "./sqljs-lazy-file";
import { setProgressHandler } from "./sqljs-progress";

/** sql.js: the engine that every read tries first. It has FTS3 and FTS4, but no FTS5 or R*Tree. */
export async function loadSqlJs(wasm: WebAssembly.Module): Promise<Engine> {
  let exports: WebAssembly.Exports = {};
  const sqlJs = await initSqlJs({
    useOldExtensionFunctions: false,
    instantiateWasm(imports, done) {
      void WebAssembly.instantiate(wasm, imports).then((instance) => {
        exports = instance.exports;
        done(instance);
      });
      return {};
    },
  });
  const memory = Object.values(exports).find((value) => value instanceof WebAssembly.Memory)!;
  const heap = new Heap(memory, sqlJs._malloc, sqlJs._free);
  const api = pickCApi(sqlJs, "_sqlite3_");

  // A Database hides its pointer, so it only holds the file, and a second connection does the work.
  const holders = new Map<string, Database>();
  const open = (path: string): Pointer =>
    heap.lend(new Uint8Array(4), (out) => {
      heap.lend(path, (text) => sqlJs._sqlite3_open(text, out));
      return heap.pointerAt(out);
    });
  const openWritable = (contents?: object): WritableHandle => {
    const holder = new sqlJs.Database(contents);
    const db = open(holder.filename);
    const close = (): void => {
      api.close_v2(db);
      holder.close();
    };
    return { db, serialize: () => holder.export(), close };
  };

  return {
    api,
    heap,
    open,
    mount(file) {
      const holder = new sqlJs.Database(lazyFileContents(file));
      holders.set(holder.filename, holder);
      return holder.filename;
    },
    unmount(path) {
      holders.get(path)?.close();
      holders.delete(path);
    },
    addCallback: (arity, callback) => sqlJs.addFunction(callback, `v${"i".repeat(arity)}`),
    onProgress(db, instructions, shouldStop) {
      const handler = sqlJs.addFunction(shouldStop, "ii");
      setProgressHandler(heap, db, instructions, handler);
      return handler;
    },
    removeCallback: (callback) => sqlJs.removeFunction(callback),
    openWritable,
    openOver: (file) => openWritable(lazyFileContents(file)),
  };
}
