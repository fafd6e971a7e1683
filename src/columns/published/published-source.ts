import type { HashedFile, HashedFiles } from "../../sqlite/bytes/remote/hashed-files";
import { SourceError } from "../../sqlite/errors";
import type { ColumnSpec } from "../column";
import { Rowids } from "../rowids";
import type { ReadingSource, Filled } from "../source";
import { DamagedColumn, decodeColumn, decodeRowids } from "./format";
import { inSteps } from "./in-steps";

export interface PublishedColumn extends HashedFile {
  /** What it takes in memory. */
  heldBytes: number;
}

/** A table's entry in the manifest. */
export interface PublishedTable {
  rows: number;
  /** As in `TableSpec`. */
  byRowid: boolean;
  firstRowid: number;
  /** Absent when they have no gaps. */
  rowids?: HashedFile;
  columns: Record<string, PublishedColumn>;
}

export type ColumnFiles = Pick<HashedFiles, "read" | "costOf" | "prefetch">;

/** A table's columns, from the files that `loupe publish` wrote. */
export class PublishedSource implements ReadingSource {
  readonly isLocal = false;
  private rowids: Rowids | undefined;

  constructor(
    private readonly name: string,
    private readonly table: PublishedTable,
    private readonly files: ColumnFiles,
  ) {
    if (!table.rowids) this.rowids = new Rowids(table.rows, table.firstRowid);
  }

  has(column: string): boolean {
    return Object.hasOwn(this.table.columns, column);
  }

  /** What reading these columns would add to the downloads. */
  costOf(columns: string[]): number {
    const files = [...new Set(columns)]
      .filter((name) => this.has(name))
      .map((name) => this.table.columns[name]!);
    return files.reduce((sum, file) => sum + this.files.costOf(file), 0);
  }

  async *read(specs: ColumnSpec[], mostBytes: number): AsyncGenerator<void, Filled> {
    const { table } = this;
    const columns: Filled["columns"] = new Map();
    const wanted: [string, HashedFile][] = [];
    let room = mostBytes;
    for (const { name } of specs) {
      const file = this.has(name) ? table.columns[name] : undefined;
      if (!file || file.heldBytes > mostBytes) columns.set(name, null);
      else if ((room -= file.heldBytes) >= 0) wanted.push([name, file]);
    }
    const files = [...wanted.map(([, file]) => file), ...(this.rowids ? [] : [table.rowids!])];
    const contents = yield* inSteps((signal) =>
      Promise.all(files.map((file) => this.files.read(file, signal))),
    );
    try {
      this.rowids ??= decodeRowids(contents.pop()!, table.rows);
      for (const [name] of wanted) {
        columns.set(name, decodeColumn(contents.shift()!, table.rows));
        yield;
      }
    } catch (error) {
      if (!(error instanceof DamagedColumn)) throw error;
      throw new SourceError(
        `The published columns of ${this.name} do not fit it. Ask the site's owner to publish it again.`,
      );
    }
    return { rowids: this.rowids, columns };
  }
}
