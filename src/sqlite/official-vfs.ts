import type { Sqlite3Static } from "@sqlite.org/sqlite-wasm";
import type { Pointer } from "./engine";
import type { MountedFile } from "./mounted-file";

export const VFS_NAME = "loupe";
const MAX_PATH_BYTES = 64;

/** Installs a read-only VFS over `files`, keyed by path. */
export function installVfs(sqlite3: Sqlite3Static, files: ReadonlyMap<string, MountedFile>): void {
  const { capi, wasm } = sqlite3;
  const openFiles = new Map<Pointer, MountedFile>();
  const succeed = (): number => capi.SQLITE_OK;
  const refuse = (): number => capi.SQLITE_READONLY;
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
      wasm.poke64(out, BigInt(openFiles.get(handle)!.source.size));
      return capi.SQLITE_OK;
    },
    xClose(handle: Pointer): number {
      openFiles.delete(handle);
      return capi.SQLITE_OK;
    },
    xWrite: refuse,
    xTruncate: refuse,
    xSync: succeed,
    xLock: succeed,
    xUnlock: succeed,
    xCheckReservedLock: (_handle: Pointer, out: Pointer) => answer(out, 0),
    xFileControl: () => capi.SQLITE_NOTFOUND,
    xSectorSize: () => 4096,
    xDeviceCharacteristics: () => capi.SQLITE_IOCAP_IMMUTABLE,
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
      return answer(flagsOut, capi.SQLITE_OPEN_READONLY);
    },
    xFullPathname(_vfs: Pointer, path: Pointer, length: number, out: Pointer): number {
      return wasm.cstrncpy(out, path, length) < length ? capi.SQLITE_OK : capi.SQLITE_CANTOPEN;
    },
    xAccess: (_vfs: Pointer, _path: Pointer, _flags: number, out: Pointer) => answer(out, 0),
    xDelete: refuse,
    xGetLastError: succeed,
  };

  sqlite3.vfs.installVfs({
    io: { struct: io, methods: ioMethods },
    vfs: { struct: vfs, methods: vfsMethods, name: VFS_NAME },
  } as unknown as Parameters<typeof sqlite3.vfs.installVfs>[0]);
}
