import { needsSecondary, type Engines } from "../engines/engines";
import { SqliteError } from "../errors";
import { defineFunction, withLibrary, type SqlFunction } from "../statements/functions";
import { READ_VERSION_OFFSET, WRITE_VERSION_OFFSET } from "../file-format/header";
import { LIBRARY } from "../library/library";
import { isFull, ScratchDatabase } from "./scratch-database";
import { tokenize } from "../sql-text";
import type { Params, Row } from "../values";

export interface Change {
  sql: string;
  params?: Params;
}

export interface ChangeResult {
  changes: number;
  columns: string[];
  rows: Row[];
}

const CONTROLS_THE_CONNECTION =
  /^(pragma|attach|detach|begin|commit|end|rollback|savepoint|release|vacuum)?$/i;

/** A copy of a database in memory. Its changes count only if `serialize` is reached, so they are atomic. */
export class EditableDatabase {
  private callbacks: number[] = [];

  private constructor(
    private readonly scratch: ScratchDatabase,
    private readonly functions: SqlFunction[],
    private readonly maxBytes: number,
  ) {}

  static async open(
    engines: Engines,
    blob: Blob,
    functions: SqlFunction[],
    maxBytes: number,
  ): Promise<EditableDatabase> {
    const bytes = new Uint8Array(await blob.arrayBuffer()).fill(
      1,
      WRITE_VERSION_OFFSET,
      READ_VERSION_OFFSET + 1,
    );
    const database = new EditableDatabase(
      new ScratchDatabase(engines, await engines.primary, maxBytes),
      functions,
      maxBytes,
    );
    database.scratch.reopen(await engines.primary, bytes);
    database.begin();
    return database;
  }

  async run(change: Change): Promise<ChangeResult> {
    const [first = ""] = tokenize(change.sql);
    if (CONTROLS_THE_CONNECTION.test(first))
      throw new SqliteError(
        `A write cannot be ${first || "empty"}: use INSERT, UPDATE, DELETE or a change to the schema.`,
      );
    try {
      return this.runHere(change);
    } catch (error) {
      const { engines, handle } = this.scratch;
      const needsPrimary = error instanceof SqliteError && /no such module: fts[34]/i.test(error.message);
      const engine = needsSecondary(error)
        ? await engines.secondary
        : needsPrimary
          ? await engines.primary
          : handle.engine;
      if (engine === handle.engine) throw explained(error);
      if (String(this.scratch.all("pragma encoding")[0]![0]).startsWith("UTF-16"))
        throw new SqliteError(
          "This change needs FTS5 or R*Tree, which Loupe cannot write in a UTF-16 database. " +
            "Convert it to UTF-8 first, with sqlite3's .dump.",
        );
      const contents = this.serialize();
      this.release();
      this.scratch.reopen(engine, contents);
      this.begin();
      return this.runHere(change);
    }
  }

  serialize(): Uint8Array<ArrayBuffer> {
    this.scratch.handle.exec("commit");
    return this.scratch.serialize();
  }

  close(): void {
    this.scratch.close();
    this.release();
  }

  private begin(): void {
    const { handle, pointer } = this.scratch;
    this.callbacks = withLibrary(LIBRARY, this.functions).flatMap((definition) =>
      defineFunction(handle.engine, pointer, definition),
    );
    // Without it, a row that REPLACE deletes would stay in a search index.
    handle.exec("pragma recursive_triggers = on; begin");
  }

  private release(): void {
    for (const callback of this.callbacks.splice(0)) this.scratch.handle.engine.removeCallback(callback);
  }

  private runHere({ sql, params = {} }: Change): ChangeResult {
    const statement = this.scratch.handle.prepare(sql);
    const totalChanges = (): unknown => this.scratch.all("select total_changes()")[0]![0];
    try {
      const before = totalChanges();
      statement.bindNamed(params);
      const rows: Row[] = [];
      while (statement.step()) rows.push(statement.row());
      const changes = totalChanges() === before ? 0 : Number(this.scratch.all("select changes()")[0]![0]);
      return { changes, columns: statement.columns, rows };
    } catch (error) {
      if (!isFull(error)) throw error;
      throw new SqliteError(
        `This would take the database past ${this.maxBytes / 1e6} MB, the most that can be written.`,
      );
    } finally {
      statement.finalize();
    }
  }
}

/** A stand-in will do for reading, but to write with one would spoil the indexes for their own program. */
function explained(error: unknown): unknown {
  if (!(
    error instanceof SqliteError &&
    /no such collation|no query solution|unknown tokenizer/.test(error.message)
  ))
    return error;
  return new SqliteError(
    `This change needs a collation or tokenizer that only the database's own program has (${error.message}). Make it there.`,
  );
}
