import type { EngineFile } from "./mounted-file";

const EIO = 29;

/** Emscripten knows its errors by name, and reads their number from a property whose name is minified. */
const IO_ERROR = new Proxy(new Error(), { get: (_, key) => (key === "name" ? "ErrnoError" : EIO) });

/**
 * What to give sql.js's `Database` in place of the file's bytes. sql.js has no VFS, but Emscripten's
 * in-memory file system keeps whatever `slice()` returns, and uses its `subarray()` and `set()`.
 * These are internals, which is why sql.js is pinned; connection.test.ts guards them.
 *
 * To shorten a file, Emscripten reads all of it into an array of its own. `file` hears nothing after that.
 */
export function lazyFileContents(file: EngineFile): object {
  const contents = {
    // Or Emscripten would make room for what is added.
    length: Infinity,
    subarray(start: number, end: number): Uint8Array {
      const bytes = file.read(start, end - start);
      if (!bytes) throw IO_ERROR;
      return bytes;
    },
    set(bytes: Uint8Array, start: number): void {
      if (!file.write?.(start, bytes)) throw IO_ERROR;
    },
  };
  return { ...contents, length: file.size, slice: () => contents };
}
