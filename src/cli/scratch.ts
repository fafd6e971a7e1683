import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const folders: string[] = [];
let shared: string | undefined;
let files = 0;

/** A folder that only this user can read, and that goes when the command ends, however it ends. */
export function temporaryFolder(prefix: string): string {
  if (folders.length === 0) {
    process.on("exit", () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));
    for (const [signal, code] of [
      ["SIGINT", 130],
      ["SIGTERM", 143],
    ] as const)
      process.on(signal, () => process.exit(code));
  }
  folders.push(mkdtempSync(prefix));
  return folders.at(-1)!;
}

/** A path at which nothing is yet. */
export function temporaryPath(): string {
  return join((shared ??= temporaryFolder(join(tmpdir(), "loupe-"))), String(files++));
}
