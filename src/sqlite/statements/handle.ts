import { SQLITE, type Engine } from "../engines/engine";
import type { Pointer } from "../engines/heap";
import { SqliteError } from "../errors";
import { tokenize } from "../sql-text";
import type { Row } from "../values";
import { Statement } from "./statement";

/** An open database on one engine. */
export class Handle {
  constructor(
    readonly engine: Engine,
    private readonly db: Pointer,
  ) {}

  /** Throws SQLite's message unless `code` is SQLITE_OK. */
  check(code: number): void {
    if (code === SQLITE.OK) return;
    throw new SqliteError(this.engine.heap.text(this.engine.api.errmsg(this.db)), code & 0xff);
  }

  /** Runs any number of statements for their effect. */
  exec(sql: string): void {
    this.check(this.engine.heap.lend(sql, (text) => this.engine.api.exec(this.db, text, 0, 0, 0)));
  }

  /** Every row of one statement, given its parameters in order. */
  all(sql: string, ...params: Row): Row[] {
    return this.using(sql, (statement) => {
      statement.bindAll(params);
      return statement.remainingRows();
    });
  }

  /** Lends `use` a compiled statement, until it returns. */
  using<T>(sql: string, use: (statement: Statement) => T): T {
    const statement = this.prepare(sql);
    try {
      return use(statement);
    } finally {
      statement.finalize();
    }
  }

  /** Compiles exactly one statement. The caller finalizes it. */
  prepare(sql: string): Statement {
    const { api, heap } = this.engine;
    return heap.lend(new Uint8Array(8), (out) =>
      heap.lend(sql, (text, length) => {
        this.check(api.prepare_v2(this.db, text, length + 1, out, out + 4));
        const statement = new Statement(this.engine, heap.pointerAt(out), (code) => this.check(code));
        if (tokenize(heap.text(heap.pointerAt(out + 4))).every((token) => token === ";")) return statement;
        statement.finalize();
        throw new SqliteError("You can only execute one statement at a time.");
      }),
    );
  }
}
