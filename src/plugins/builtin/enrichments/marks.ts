import type { PluginApi } from "../../public";

/** An unfinished job that this browser started. Only such a job may run without a click. */
export interface Mark {
  id: string;
  database: string;
  table: string;
  /** The page's query string, which tells a discarded job from one in another database of the same name. */
  sources: string;
}

/** Stands in for localStorage once that has refused a write. */
let unstored: Mark[] | undefined;

export const scopeOf = (loupe: PluginApi): string => `loupe:${new URL(loupe.urls.base).pathname}:enrichments`;

export function readMarks(loupe: PluginApi): Mark[] {
  try {
    return (
      unstored ?? (JSON.parse(window.localStorage.getItem(scopeOf(loupe))!) as Mark[]).filter(({ id }) => id)
    );
  } catch {
    // There is none, or storage is blocked, or this is Node.
    return [];
  }
}

/** Without a mark, it forgets the job. */
export function setMark(loupe: PluginApi, id: string, mark?: Mark): void {
  const marks = readMarks(loupe)
    .filter((other) => other.id !== id)
    .concat(mark ?? []);
  try {
    localStorage.setItem(scopeOf(loupe), JSON.stringify(marks));
    unstored = undefined;
  } catch {
    unstored = marks;
  }
}
