import { messageOf } from "../../common/errors";
import type { Engine } from "./engine";
import { SourceError, SqliteError } from "../errors";
import { loadSqlJs } from "./sqljs-engine";

/** Both builds of SQLite. Make one for each thread: sql.js can start only once. */
export class Engines {
  readonly primary: Promise<Engine>;
  private official: Promise<Engine> | undefined;

  /** @param onWaiting Told when the second build starts and stops loading, which is not a query's time. */
  constructor(
    sqlJsWasm: WebAssembly.Module,
    private readonly onWaiting?: (waiting: boolean) => void,
  ) {
    this.primary = loadSqlJs(sqlJsWasm);
  }

  /** SQLite's own build, downloaded on first use. */
  get secondary(): Promise<Engine> {
    return (this.official ??= this.loadSecondary());
  }

  private async loadSecondary(): Promise<Engine> {
    this.onWaiting?.(true);
    try {
      return await (await import("./official-engine")).loadOfficialBuild();
    } catch (error) {
      this.official = undefined;
      throw new SourceError(
        `The engine for FTS5 and R*Tree did not load (${messageOf(error)}). Check your connection and reload.`,
      );
    } finally {
      this.onWaiting?.(false);
    }
  }
}

/** Whether the statement failed for want of something that only SQLite's own build has. */
export function needsSecondary(error: unknown): boolean {
  return (
    error instanceof SqliteError &&
    /no such module: (fts5|rtree|dbstat)|(median|percentile|stdev|variance)\(\) may not be used as a window/i.test(
      error.message,
    )
  );
}
