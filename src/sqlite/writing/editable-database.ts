import type { Engine } from "../engines/engine";
import { needsSecondary, type Engines } from "../engines/engines";
import { SqliteError } from "../errors";
import { isUtf16, HEADER_BYTES } from "../file-format/header";
import { LIBRARY } from "../library/library";
import { tokenize } from "../sql-text";
import { defineFunction, withLibrary, type SqlFunction } from "../statements/functions";
import { Handle } from "../statements/handle";
import type { Params, Row } from "../values";
import type { PatchedFile } from "./patched-file";
import { addTouched, touchedBy, touchedInSchema, type Touched } from "./touched";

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

const READS_CHANGES = /^(insert|replace|update|delete|with) .* changes \( \)/is;
const LARGEST_PAGE = 65536;
const SCHEMA = "select tbl_name, name, sql from sqlite_master";

/** Writes to a PatchedFile. The changes count only if `commit` is reached and the patch is kept, so they are atomic. */
export class EditableDatabase {
  private handle!: Handle;
  /** Run last to first. */
  private readonly cleanUps: (() => void)[] = [];
  private readonly touched: Touched = new Map();
  private readonly examined = new Set<string>();
  /** To examine a statement sets changes() to 0, so those that call it are examined afterwards. */
  private readonly unexamined: string[] = [];
  private schemaBefore: Row[] = [];

  private constructor(
    private readonly engines: Engines,
    private readonly file: PatchedFile,
    private readonly functions: SqlFunction[],
  ) {}

  static async open(
    engines: Engines,
    file: PatchedFile,
    functions: SqlFunction[],
  ): Promise<EditableDatabase> {
    const database = new EditableDatabase(engines, file, functions);
    database.begin(await engines.primary);
    database.schemaBefore = database.handle.all(SCHEMA);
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
      const needsPrimary = error instanceof SqliteError && /no such module: fts[34]/i.test(error.message);
      const engine = needsSecondary(error)
        ? await this.engines.secondary
        : needsPrimary
          ? await this.engines.primary
          : this.handle.engine;
      if (engine === this.handle.engine) throw this.file.failure ?? explained(error);
      if (isUtf16(this.file.read(0, HEADER_BYTES)!))
        throw new SqliteError(
          "This change needs FTS5 or R*Tree, which Loupe cannot write in a UTF-16 database. " +
            "Convert it to UTF-8 first, with sqlite3's .dump.",
        );
      this.handle.exec("commit");
      this.close();
      this.begin(engine);
      return this.runHere(change);
    }
  }

  /** Puts the changes in the file, and says where they were made. Nothing more can be run. */
  commit(): Touched {
    this.examine(this.unexamined.splice(0));
    addTouched(this.touched, touchedInSchema(this.schemaBefore, this.handle.all(SCHEMA)));
    this.handle.exec("commit");
    this.close();
    if (this.file.failure) throw this.file.failure;
    return this.touched;
  }

  close(): void {
    for (const cleanUp of this.cleanUps.splice(0).reverse()) cleanUp();
  }

  private begin(engine: Engine): void {
    const { file } = this;
    const path = engine.mount({
      get size() {
        return file.size;
      },
      // A longer read is sql.js copying the file to shorten it, the last step of a commit. That copy is never used.
      read: (offset, length) => (length > LARGEST_PAGE ? new Uint8Array() : file.read(offset, length)),
      write: (offset, bytes) => file.write(offset, bytes),
      truncate: (size) => file.truncate(size),
    });
    const db = engine.open(path);
    const callbacks = withLibrary(LIBRARY, this.functions).flatMap((one) => defineFunction(engine, db, one));
    this.cleanUps.push(
      () => callbacks.forEach((callback) => engine.removeCallback(callback)),
      () => engine.unmount(path),
      () => engine.api.close_v2(db),
    );
    this.handle = new Handle(engine, db);
    // Without recursive triggers, a row that REPLACE deletes would stay in a search index.
    this.handle.exec(
      "pragma journal_mode = memory; pragma synchronous = off; pragma temp_store = memory; pragma recursive_triggers = on; begin",
    );
  }

  private examine(statements: string[]): void {
    for (const sql of statements) {
      if (!this.examined.has(sql)) addTouched(this.touched, touchedBy(sql, this.handle));
      this.examined.add(sql);
    }
  }

  private runHere({ sql, params = {} }: Change): ChangeResult {
    const words = tokenize(sql).join(" ");
    const readsChanges = READS_CHANGES.test(words);
    if (!readsChanges && !/^(select|explain) /i.test(words))
      this.examine([...this.unexamined.splice(0), sql]);
    const totalChanges = (): unknown => this.handle.all("select total_changes()")[0]![0];
    return this.handle.using(sql, (statement) => {
      const before = totalChanges();
      statement.bindNamed(params);
      const rows = statement.remainingRows();
      const changes = totalChanges() === before ? 0 : Number(this.handle.all("select changes()")[0]![0]);
      if (readsChanges) this.unexamined.push(sql);
      return { changes, columns: statement.columns, rows };
    });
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
