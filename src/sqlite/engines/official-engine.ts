import initSqlite from "@sqlite.org/sqlite-wasm";
import { pickCApi, type Engine } from "./engine";
import { Heap, type Pointer } from "./heap";
import type { EngineFile } from "./mounted-file";
import { installVfs, VFS_NAME } from "./official-vfs";

interface Exports {
  malloc: (bytes: number) => Pointer;
  free: (pointer: Pointer) => void;
  sqlite3_progress_handler: (db: Pointer, instructions: number, handler: Pointer, argument: 0) => void;
}

/** SQLite's own build: it has FTS5 and R*Tree, but no FTS3, FTS4 or UTF-16. */
export async function loadOfficialBuild(): Promise<Engine> {
  // Its storage back ends are not used, and would start workers and log warnings.
  const vfs = { kvvfs: true, opfs: true, "opfs-vfs": true, "opfs-sahpool": true, "opfs-wl": true };
  Object.assign(globalThis, { sqlite3ApiConfig: { disable: { vfs } } });
  const sqlite3 = await initSqlite();
  const { capi, wasm, oo1 } = sqlite3;
  const exports = wasm.exports as Exports;
  const heap = new Heap(Reflect.get(wasm, "memory") as WebAssembly.Memory, exports.malloc, exports.free);
  const files = new Map<string, EngineFile>();
  installVfs(sqlite3, files);
  let mounts = 0;

  // Datasette's users write "text" for a string, which sql.js accepts and this build must be told to.
  const acceptDoubleQuotedStrings = (db: Pointer): Pointer => {
    capi.sqlite3_db_config(db, capi.SQLITE_DBCONFIG_DQS_DML, 1, 0);
    capi.sqlite3_db_config(db, capi.SQLITE_DBCONFIG_DQS_DDL, 1, 0);
    return db;
  };

  return {
    api: pickCApi(exports, "sqlite3_"),
    heap,
    addCallback: (arity, callback) => wasm.installFunction(callback, `v(${"i".repeat(arity)})`),
    onProgress(db, instructions, shouldStop) {
      const handler = wasm.installFunction(shouldStop, "i(i)");
      exports.sqlite3_progress_handler(db, instructions, handler, 0);
      return handler;
    },
    removeCallback: (callback) => void wasm.uninstallFunction(callback),
    unmount: (path) => [path, `${path}-journal`].forEach((name) => files.delete(name)),
    mount(file, journal) {
      const path = `/${mounts++}`;
      files.set(path, file);
      if (journal) files.set(`${path}-journal`, journal);
      return path;
    },
    open: (path) =>
      heap.lend(new Uint8Array(4), (out) => {
        capi.sqlite3_open_v2(
          path,
          out,
          files.get(path)?.write ? capi.SQLITE_OPEN_READWRITE : capi.SQLITE_OPEN_READONLY,
          VFS_NAME,
        );
        return acceptDoubleQuotedStrings(heap.pointerAt(out));
      }),
    openWritable(initial) {
      const holder = new oo1.DB(":memory:");
      const db = acceptDoubleQuotedStrings(holder.pointer!);
      if (initial?.length) {
        const flags = capi.SQLITE_DESERIALIZE_FREEONCLOSE | capi.SQLITE_DESERIALIZE_RESIZEABLE;
        const data = wasm.allocFromTypedArray(initial);
        holder.checkRc(capi.sqlite3_deserialize(db, "main", data, initial.length, initial.length, flags));
      }
      return { db, serialize: () => capi.sqlite3_js_db_export(db), close: () => holder.close() };
    },
  };
}
