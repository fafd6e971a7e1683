import { Budget } from "./budget";
import type { ByteSource } from "./bytes/byte-source";
import type { Engine } from "./engines/engine";
import { needsSecondary, type Engines } from "./engines/engines";
import { SqliteError } from "./errors";
import { defineFunction, withLibrary, type SqlFunction } from "./statements/functions";
import { Handle } from "./statements/handle";
import { MountedFile } from "./engines/mounted-file";
import { quoteName, startsAsQuery } from "./sql-text";
import type { Statement } from "./statements/statement";
import type { Params, Row } from "./values";

const PAGE_CACHE_KIB = 16 * 1024;
const ROWS_BETWEEN_CLOCK_CHECKS = 64;

export interface ConnectionOptions {
  /** Without it, the main database is empty. */
  main?: ByteSource;
  attached?: ReadonlyMap<string, ByteSource>;
  functions?: readonly SqlFunction[];
}

export interface Query {
  sql: string;
  params?: Params;
  budget?: Budget;
}

/** A read-only database. Callers cannot tell which engine answers. */
export class Connection {
  private readonly main: MountedFile | undefined;
  private readonly attached = new Map<string, MountedFile>();
  private readonly files: MountedFile[];
  /** Run last to first: the databases are closed before what they use is released. */
  private readonly cleanUps: (() => void)[] = [];
  private readonly handles = new Map<Engine, Handle>();
  private library: readonly SqlFunction[] | undefined;

  constructor(
    private readonly engines: Engines,
    private readonly options: ConnectionOptions,
  ) {
    this.main = options.main && new MountedFile(options.main);
    for (const [name, source] of options.attached ?? []) this.attached.set(name, new MountedFile(source));
    this.files = [...(this.main ? [this.main] : []), ...this.attached.values()];
  }

  /** Every row of a query whose result is known to be small. */
  async all(query: Query): Promise<Row[]> {
    const rows: Row[] = [];
    await this.each(query, (row) => void rows.push(row));
    return rows;
  }

  /** Visits each row until `visit` returns false. Returns the column names. */
  each(query: Query, visit: (row: Row, columns: string[]) => boolean | void): Promise<string[]> {
    return this.run(query, (statement) => {
      for (let seen = 1; statement.step(); seen++) {
        if (visit(statement.row(), statement.columns) === false) break;
        if (seen % ROWS_BETWEEN_CLOCK_CHECKS === 0) query.budget?.check();
      }
      return statement.columns;
    });
  }

  /** The types that a view of a query with no parameters would declare. The query is compiled, and not run. */
  async columnTypes(sql: string): Promise<string[]> {
    const { viewColumnTypes } = await import("./view-types");
    return this.run({ sql }, (_statement, handle) => viewColumnTypes(handle, sql));
  }

  /** Lends `use` the compiled and bound statement. */
  async run<T>(query: Query, use: (statement: Statement, handle: Handle) => T): Promise<T> {
    // PRAGMA and ATTACH change a connection even when it cannot write, and some do so when compiled.
    if (!startsAsQuery(query.sql))
      throw new SqliteError("Statement must be a SELECT: the data is read-only.");
    try {
      for (let engine = await this.engines.primary; ;) {
        const { library } = this;
        try {
          return this.runOn(engine, query, use);
        } catch (error) {
          const changesEngine = needsSecondary(error) && engine === (await this.engines.primary);
          if (changesEngine) engine = await this.engines.secondary;
          // SQLite's own build has a median() and a percentile(), which must not answer in place of Loupe's.
          if (changesEngine || (!library && lacksFunction(error))) await this.loadLibrary();
          else throw error;
        }
      }
    } finally {
      // A mix of two versions can give a wrong answer or a wrong error, and this replaces either.
      for (const file of this.files) await file.source.verify?.();
    }
  }

  private async loadLibrary(): Promise<void> {
    const { LIBRARY } = await import("./library/library");
    if (!this.library) this.close();
    this.library = LIBRARY;
  }

  private runOn<T>(engine: Engine, query: Query, use: (statement: Statement, handle: Handle) => T): T {
    const { sql, params = {}, budget = new Budget() } = query;
    let statement: Statement | undefined;
    try {
      // Reading the schema happens once, so it is charged to no one.
      const handle = this.handles.get(engine) ?? this.open(engine);
      for (const file of this.files) file.budget = budget;
      return budget.spend(() => {
        statement = handle.prepare(sql);
        statement.bindNamed(params);
        return use(statement, handle);
      });
    } catch (error) {
      throw this.files.find((file) => file.failure)?.failure ?? error;
    } finally {
      statement?.finalize();
      for (const file of this.files) file.budget = file.failure = undefined;
    }
  }

  close(): void {
    for (const cleanUp of this.cleanUps.splice(0).reverse()) cleanUp();
    this.handles.clear();
  }

  private open(engine: Engine): Handle {
    const mount = (file: MountedFile): string => {
      const path = engine.mount(file);
      this.cleanUps.unshift(() => engine.unmount(path));
      return path;
    };
    const db = engine.open(this.main ? mount(this.main) : ":memory:");
    const handle = new Handle(engine, db);
    this.cleanUps.push(() => engine.api.close_v2(db));
    for (const [name, file] of this.attached) handle.exec(`attach '${mount(file)}' as ${quoteName(name)}`);
    // Nothing else has the file, so an exclusive lock only saves checking it before each statement.
    handle.exec(
      `pragma locking_mode = exclusive; pragma cache_size = -${PAGE_CACHE_KIB}; pragma query_only = 1`,
    );
    for (const definition of withLibrary(this.library ?? [], this.options.functions ?? [])) {
      const callbacks = defineFunction(engine, db, definition);
      this.cleanUps.unshift(() => callbacks.forEach((callback) => engine.removeCallback(callback)));
    }
    this.handles.set(engine, handle);
    return handle;
  }
}

function lacksFunction(error: unknown): boolean {
  return error instanceof SqliteError && /(no such|unknown) function/.test(error.message);
}
