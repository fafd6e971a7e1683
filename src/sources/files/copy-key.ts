import type { StoredFile } from "../../storage/files";

/** An import's key changes with its files' content, and its working copy must outlast that. */
export function copyKeyFor({ key, madeFrom }: Pick<StoredFile, "key" | "madeFrom">): string {
  return `copy:${madeFrom ? `import:${madeFrom.join(" ")}` : key}`;
}
