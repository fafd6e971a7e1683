import type { Pointer } from "./heap";
import type { Sqlite3Static } from "@sqlite.org/sqlite-wasm";
import type { EngineFile } from "./mounted-file";

export const VFS_NAME = "loupe";
const MAX_PATH_BYTES = 64;

/** Installs a VFS over `files`, keyed by path. A file with no `write` is read-only. */
export function installVfs(sqlite3: Sqlite3Static, files: ReadonlyMap<string, EngineFile>): void {
  const { capi, wasm } = sqlite3;
  const openFiles = new Map<Pointer, EngineFile>();
  const succeed = (): number => capi.SQLITE_OK;
  const resultOf = (worked: boolean | undefined): number =>
    worked ? capi.SQLITE_OK : worked === false ? capi.SQLITE_IOERR : capi.SQLITE_READONLY;
  const answer = (out: Pointer, value: number): number => {
    if (out) wasm.poke32(out, value);
    return capi.SQLITE_OK;
  };

  const io = Object.assign(new capi.sqlite3_io_methods(), { $iVersion: 1 });
  const ioMethods = {
    xRead(handle: Pointer, target: Pointer, length: number, offset: bigint): number {
      const bytes = openFiles.get(handle)!.read(Number(offset), length);
      if (!bytes) return capi.SQLITE_IOERR_READ;
      wasm.heap8u().set(bytes, target);
      if (bytes.length === length) return capi.SQLITE_OK;
      wasm.heap8u().fill(0, target + bytes.length, target + length);
      return capi.SQLITE_IOERR_SHORT_READ;
    },
    xFileSize(handle: Pointer, out: Pointer): number {
      wasm.poke64(out, BigInt(openFiles.get(handle)!.size));
      return capi.SQLITE_OK;
    },
    xClose(handle: Pointer): number {
      openFiles.delete(handle);
      return capi.SQLITE_OK;
    },
    xWrite: (handle: Pointer, from: Pointer, length: number, offset: bigint) =>
      resultOf(openFiles.get(handle)!.write?.(Number(offset), wasm.heap8u().subarray(from, from + length))),
    xTruncate: (handle: Pointer, size: bigint) => resultOf(openFiles.get(handle)!.truncate?.(Number(size))),
    xSync: succeed,
    xLock: succeed,
    xUnlock: succeed,
    xCheckReservedLock: (_handle: Pointer, out: Pointer) => answer(out, 0),
    xFileControl: () => capi.SQLITE_NOTFOUND,
    xSectorSize: () => 4096,
    xDeviceCharacteristics: (handle: Pointer) =>
      openFiles.get(handle)!.write ? 0 : capi.SQLITE_IOCAP_IMMUTABLE,
  };

  // The clock and the random numbers are the default VFS's.
  const fallback = new capi.sqlite3_vfs(capi.sqlite3_vfs_find(null));
  const vfs = Object.assign(new capi.sqlite3_vfs(), {
    $iVersion: 2,
    $szOsFile: 8,
    $mxPathname: MAX_PATH_BYTES,
  });
  for (const method of ["$xRandomness", "$xSleep", "$xCurrentTime", "$xCurrentTimeInt64"]) {
    Reflect.set(vfs, method, Reflect.get(fallback, method));
  }
  const vfsMethods = {
    xOpen(_vfs: Pointer, path: Pointer, handle: Pointer, _flags: number, flagsOut: Pointer): number {
      const file = files.get(wasm.cstrToJs(path) ?? "");
      wasm.pokePtr(handle, file ? io.pointer : 0);
      if (!file) return capi.SQLITE_CANTOPEN;
      openFiles.set(handle, file);
      return answer(flagsOut, file.write ? capi.SQLITE_OPEN_READWRITE : capi.SQLITE_OPEN_READONLY);
    },
    xFullPathname(_vfs: Pointer, path: Pointer, length: number, out: Pointer): number {
      return wasm.cstrncpy(out, path, length) < length ? capi.SQLITE_OK : capi.SQLITE_CANTOPEN;
    },
    xAccess: (_vfs: Pointer, _path: Pointer, _flags: number, out: Pointer) => answer(out, 0),
    xDelete: (_vfs: Pointer, path: Pointer) => resultOf(files.get(wasm.cstrToJs(path) ?? "")?.truncate?.(0)),
    xGetLastError: succeed,
  };

  sqlite3.vfs.installVfs({
    io: { struct: io, methods: ioMethods },
    vfs: { struct: vfs, methods: vfsMethods, name: VFS_NAME },
  } as unknown as Parameters<typeof sqlite3.vfs.installVfs>[0]);
}
