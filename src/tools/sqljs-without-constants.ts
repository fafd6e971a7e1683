import type { Plugin } from "vite";

const SCRIPT = /\/sql\.js\/dist\/sql-wasm-browser\.js$/;
const CONSTANTS = /\{SQLITE_ABORT:4,[^}]*\}/;
const RESULT_CODE_NAMES = /"SQLITE_ABORT [A-Z_ ]*"\.split\(" "\)/;

/**
 * sql.js lists all of SQLite's constants by name, for its `constants` export and for the `code` of its own errors.
 * Loupe drives the C API and reads neither, and they would be nearly 5 KB of the first load.
 */
export function withoutConstants(script: string): string {
  if (!CONSTANTS.test(script) || !RESULT_CODE_NAMES.test(script))
    throw new Error("This sql.js lists its constants in another way. Update sqljs-without-constants.ts.");
  return script.replace(CONSTANTS, "{}").replace(RESULT_CODE_NAMES, "[]");
}

export function sqlJsWithoutConstants(): Plugin {
  return {
    name: "loupe-sqljs-without-constants",
    transform: (code, id) => (SCRIPT.test(id) ? { code: withoutConstants(code), map: null } : undefined),
  };
}
