import { Budget } from "./budget";
import type { ByteSource } from "./bytes/byte-source";
import type { Engine } from "./engines/engine";
import { needsSecondary, type Engines } from "./engines/engines";
import { BudgetError, NotFetched, SqliteError } from "./errors";
import { isUtf16 } from "./file-format/header";
import type { Member } from "./foreign/remedies";
import { defineFunction, withLibrary, type SqlFunction } from "./statements/functions";
import { Handle } from "./statements/handle";
import { MountedFile } from "./engines/mounted-file";
import { quoteName, startsAsQuery } from "./sql-text";
import type { Statement } from "./statements/statement";
import type { Params, Row } from "./values";

const PAGE_CACHE_KIB = 16 * 1024;
/** sql.js copies a temporary file each time that it grows. Its heap is quicker, but is never given back. */
const SORTED_IN_HEAP_BYTES = 256e6;
const ROWS_BETWEEN_CLOCK_CHECKS = 64;
/** A statement that still lacks pages after so many fetches blocks for the rest. */
const MOST_RESTARTS = 128;
/** Nobody says when one is abandoned, and it may hold a sorted copy of its rows. */
const MOST_PAUSED = 4;
const INSTRUCTIONS_BETWEEN_CLOCK_CHECKS = 10_000;
const SQLITE_ABORT = 4;
const SQLITE_INTERRUPT = 9;

export interface ConnectionOptions {
  /** Without it, the main database is empty. */
  main?: ByteSource;
  attached?: ReadonlyMap<string, ByteSource>;
  /** Each is attached when a statement first names one of its tables. */
  attachable?: ReadonlyMap<string, ByteSource>;
  functions?: readonly SqlFunction[];
  /**
   * For a thread that nothing watches: SQLite itself stops a statement whose budget has run out. This is the time
   * allowed to one that comes with no budget.
   */
  interruptsAfterMs?: number;
}

export interface Query {
  sql: string;
  params?: Params;
  budget?: Budget;
  /** Whether it can be run again from its start, which lets it await a remote file's pages rather than block. */
  mayRestart?: () => boolean;
}

/** A read-only database. Callers cannot tell which engine answers. */
export class Connection {
  private readonly main: Member | undefined;
  private readonly attached: [name: string, member: Member][];
  private readonly members: Member[];
  private readonly files: MountedFile[];
  /** Run last to first: the databases are closed before what they use is released. */
  private readonly cleanUps: (() => void)[] = [];
  private readonly handles = new Map<Engine, Handle>();
  /** The statements that `inSteps` has left open, oldest first. */
  private readonly paused = new Set<Statement>();
  /** The budget of the statement that is running. */
  private running: Budget | undefined;
  private library: readonly SqlFunction[] | undefined;
  private standingIn: Promise<void> | undefined;

  constructor(
    private readonly engines: Engines,
    private readonly options: ConnectionOptions,
  ) {
    this.main = options.main && { file: new MountedFile(options.main) };
    this.attached = [...(options.attached ?? [])].map(([name, source]) => [
      name,
      { file: new MountedFile(source) },
    ]);
    this.members = [...(this.main ? [this.main] : []), ...this.attached.map(([, member]) => member)];
    this.files = this.members.map(({ file }) => file);
  }

  /** What reading everything would cost, in bytes of this device. Over a network it is too much to say. */
  get localBytes(): number {
    return this.files.reduce((sum, { source }) => sum + (source.remote ? Infinity : source.size), 0);
  }

  /** Every row of a query whose result is known to be small. */
  all(query: Query): Promise<Row[]> {
    return this.run({ ...query, mayRestart: () => true }, (statement) => {
      const rows: Row[] = [];
      while (statement.step())
        if (rows.push(statement.row()) % ROWS_BETWEEN_CLOCK_CHECKS === 0) query.budget?.check();
      return rows;
    });
  }

  /** Visits each row until `visit` returns false. Returns the column names. */
  each(query: Query, visit: (row: Row, columns: string[]) => boolean | void): Promise<string[]> {
    return this.eachInPlace(query, (statement) => visit(statement.row(), statement.columns));
  }

  /** The same, for one who reads the values from SQLite's own memory. */
  eachInPlace(query: Query, visit: (row: Statement) => boolean | void): Promise<string[]> {
    // A pragma function can fail part-way, at a table that needs more. The next try passes over what was visited.
    let visited = 0;
    // Only Loupe's own statements have a limit in bytes, and they give the same rows each time.
    const mayRestart = (): boolean => visited === 0 || (query.budget?.bytesLeft ?? Infinity) < Infinity;
    return this.run({ ...query, mayRestart }, (statement) => {
      for (let seen = 1; statement.step(); seen++) {
        if (seen <= visited) continue;
        visited = seen;
        if (visit(statement) === false) break;
        if (seen % ROWS_BETWEEN_CLOCK_CHECKS === 0) query.budget?.check();
      }
      return statement.columns;
    });
  }

  /**
   * Visits each row of a query that gives the same rows each time, and yields after each `stepRows` of them. Its
   * statement stays open meanwhile. If that has had to be closed, it starts again and passes over what was visited.
   */
  async *inSteps(query: Query, stepRows: number, visit: (row: Statement) => void): AsyncGenerator<void> {
    const { paused } = this;
    let [seen, visited] = [0, 0];
    let open: Statement | undefined;
    const step = (_compiled: Statement, handle: Handle): boolean => {
      const resumes = open !== undefined && paused.delete(open);
      if (!open || !resumes) {
        [open, seen] = [handle.prepare(this.rewritten(query.sql)), 0];
        open.bindNamed(query.params ?? {});
      }
      try {
        for (const end = visited + stepRows; seen < end; seen++) {
          if (!open.step()) return false;
          if (seen < visited) continue;
          visit(open);
          visited++;
        }
        paused.add(open);
        return true;
      } catch (error) {
        // SQLite gives it up if a pragma or a temporary view has come in between.
        if (resumes && error instanceof SqliteError && error.code === SQLITE_ABORT) return true;
        throw error;
      } finally {
        if (!paused.has(open)) open.finalize();
        this.closePaused(MOST_PAUSED);
      }
    };
    while (await this.run(query, step)) yield;
    yield;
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
      const primary = await this.engines.primary;
      const tried = new Set<string>();
      const { budget = new Budget(this.options.interruptsAfterMs) } = query;
      for (let engine = primary, restarts = 0; ;) {
        const { timeLeftMs } = budget;
        budget.mayRestart = restarts < MOST_RESTARTS ? query.mayRestart : undefined;
        try {
          return this.runOn(engine, engine === primary, { ...query, budget }, use);
        } catch (error) {
          if (error instanceof NotFetched) {
            [budget.timeLeftMs, restarts] = [timeLeftMs, restarts + 1];
            await error.fetching;
            continue;
          }
          if (!(error instanceof SqliteError) || tried.has(error.message)) throw error;
          tried.add(error.message);
          if (needsSecondary(error)) engine = await this.readySecondary();
          else if (!(await this.remedy(error.message))) throw error;
        }
      }
    } finally {
      // A mix of two versions can give a wrong answer or a wrong error, and this replaces either.
      for (const file of this.files) await file.source.verify?.();
    }
  }

  /** Stands in for the collations and tokenizers that the databases name and the engines lack. */
  standIn(): Promise<void> {
    const standIn = async (): Promise<void> => {
      const { addStandIn } = await import("./foreign/remedies");
      for (const member of this.members)
        await addStandIn(await this.engines.primary, this.openReader, member);
      this.close();
    };
    return (this.standingIn ??= standIn().catch((error) => {
      this.standingIn = undefined;
      throw error;
    }));
  }

  private readonly openReader = (main: ByteSource): Connection => new Connection(this.engines, { main });

  /** Supplies what a statement failed for want of. Returns whether it is worth trying again. */
  private async remedy(message: string): Promise<boolean> {
    if (/(no such|unknown) function/.test(message)) await this.loadLibrary();
    else if (/^(no such collation|no query solution|unknown tokenizer|SQL logic error)/.test(message))
      await this.standIn();
    else {
      const missing = /^no such table: (.*)/s.exec(message)?.[1];
      const isNew = missing !== undefined && this.attachFor(missing);
      const leftOut = missing ? this.attached.filter(([, member]) => !inUtf8(member)) : [];
      if (leftOut.length === 0) return isNew;
      const { bringIn } = await import("./foreign/remedies");
      if (!(await bringIn(await this.engines.primary, this.openReader, leftOut, missing!))) return isNew;
      this.close();
    }
    return true;
  }

  /** @param table As `database.table`. Returns whether its database is now attached. */
  private attachFor(table: string): boolean {
    const found = [...(this.options.attachable ?? [])].filter(([name]) => table.startsWith(`${name}.`));
    for (const [name, source] of found) {
      if (this.attached.some(([other]) => other === name)) continue;
      const member = { file: new MountedFile(source) };
      this.close();
      this.attached.push([name, member]);
      this.members.push(member);
      this.files.push(member.file);
      this.standingIn = undefined;
    }
    return found.length > 0;
  }

  private async readySecondary(): Promise<Engine> {
    if (this.main && !inUtf8(this.main)) {
      const { addUtf8Copy } = await import("./foreign/remedies");
      await addUtf8Copy(await this.engines.primary, this.openReader, this.main, "FTS5 or R*Tree");
    }
    // It has a median() and a percentile() of its own, which must not answer in place of Loupe's.
    return (await Promise.all([this.engines.secondary, this.loadLibrary()]))[0];
  }

  private async loadLibrary(): Promise<void> {
    if (this.library) return;
    this.library = (await import("./library/library")).LIBRARY;
    this.close();
  }

  private runOn<T>(
    engine: Engine,
    readsUtf16: boolean,
    query: Query,
    use: (statement: Statement, handle: Handle) => T,
  ): T {
    const { sql, params = {}, budget = new Budget() } = query;
    let statement: Statement | undefined;
    try {
      // Reading the schema happens once, so it is charged to no one.
      const handle = this.handles.get(engine) ?? this.open(engine, readsUtf16);
      for (const file of this.files) file.budget = budget;
      this.running = budget;
      return budget.spend(() => {
        statement = handle.prepare(this.rewritten(sql));
        statement.bindNamed(params);
        const result = use(statement, handle);
        // SQLite passes over some failed reads, such as those of its statistics.
        if (this.files.some((file) => file.failure)) throw new SqliteError("A read failed.");
        return result;
      });
    } catch (error) {
      if (error instanceof SqliteError && error.code === SQLITE_INTERRUPT) throw new BudgetError("time");
      throw this.files.find((file) => file.failure)?.failure ?? error;
    } finally {
      statement?.finalize();
      this.running = undefined;
      for (const file of this.files) file.budget = file.failure = undefined;
    }
  }

  private rewritten(sql: string): string {
    return this.members.reduce((text, { standIn }) => standIn?.rewrite(text) ?? text, sql);
  }

  private closePaused(keeping: number): void {
    for (const statement of this.paused)
      if (this.paused.size > keeping && this.paused.delete(statement)) statement.finalize();
  }

  close(): void {
    this.closePaused(0);
    for (const cleanUp of this.cleanUps.splice(0).reverse()) cleanUp();
    this.handles.clear();
  }

  private open(engine: Engine, readsUtf16: boolean): Handle {
    const mount = (file: MountedFile): string => {
      const path = engine.mount(file);
      this.cleanUps.unshift(() => engine.unmount(path));
      return path;
    };
    const { main, members } = this;
    for (const { file, standIn } of members) file.disguise = standIn?.image;
    const db = engine.open(main ? mount(readsUtf16 ? main.file : inUtf8(main)!) : ":memory:");
    const handle = new Handle(engine, db);
    this.cleanUps.push(() => engine.api.close_v2(db));
    try {
      for (const [name, member] of this.attached) {
        const file = inUtf8(member);
        if (file) handle.exec(`attach '${mount(file)}' as ${quoteName(name)}`);
      }
      // Loads the stand-in schemas, then forgets the pages that they came from.
      if (members.some(({ standIn }) => standIn))
        handle.exec("select 1 from sqlite_master limit 0; pragma shrink_memory");
    } finally {
      for (const { file } of members) file.disguise = undefined;
    }
    // Nothing else has the file, so an exclusive lock only saves checking it before each statement.
    handle.exec(
      `pragma locking_mode = exclusive; pragma cache_size = -${PAGE_CACHE_KIB}; pragma query_only = 1`,
    );
    if (members.every(({ file }) => file.size < SORTED_IN_HEAP_BYTES))
      handle.exec("pragma temp_store = memory");
    for (const definition of withLibrary(this.library ?? [], this.options.functions ?? [])) {
      const callbacks = defineFunction(engine, db, definition);
      this.cleanUps.unshift(() => callbacks.forEach((callback) => engine.removeCallback(callback)));
    }
    if (this.options.interruptsAfterMs) {
      const shouldStop = (): boolean => this.running?.isOutOfTime ?? false;
      const callback = engine.onProgress(db, INSTRUCTIONS_BETWEEN_CLOCK_CHECKS, shouldStop);
      this.cleanUps.unshift(() => engine.removeCallback(callback));
    }
    this.handles.set(engine, handle);
    return handle;
  }
}

/** SQLite attaches only databases of one encoding, and its own build reads only UTF-8. */
function inUtf8({ file, utf8 }: Member): MountedFile | undefined {
  return utf8 ?? (isUtf16(file.head) ? undefined : file);
}
