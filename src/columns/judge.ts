import type { Engine } from "../sqlite/engines/engine";
import type { Pointer } from "../sqlite/engines/heap";
import { quoteName } from "../sqlite/sql-text";
import { defineFunction, type SqlFunction } from "../sqlite/statements/functions";
import { Handle } from "../sqlite/statements/handle";
import type { Params, Row, SqlValue } from "../sqlite/values";
import type { ColumnSpec } from "./column";
import type { ValueList } from "./values/value-list";

/** The name by which SQL for `Judge.over` knows a value's index. */
export const INDEX = "_loupe_index";

/** What some SQL comes to in a row whose column has this value. */
export type Evaluate = (value: SqlValue) => SqlValue;

/**
 * SQLite, asked about values rather than rows. Each is put in a column that is declared as the real one is, in a
 * database in memory, so that affinity, collation and functions are SQLite's own and the file is never read.
 */
export class Judge {
  private readonly db: Pointer;
  private readonly handle: Handle;
  private readonly callbacks: Pointer[];
  private readonly standIns = new Map<string, string>();

  /** @param encoding As `pragma encoding` names it. BINARY compares the encoded bytes. */
  constructor(
    private readonly engine: Engine,
    readonly encoding: string,
    functions: readonly SqlFunction[],
  ) {
    this.db = engine.open(":memory:");
    this.handle = new Handle(engine, this.db);
    this.handle.exec(`pragma encoding = '${encoding}'; pragma journal_mode = off; begin`);
    this.callbacks = functions.flatMap((definition) => defineFunction(engine, this.db, definition));
  }

  /** Lends `use` a way to evaluate SQL that reads only this column. It may name the column's table. */
  evaluating<T>(
    table: string,
    column: ColumnSpec,
    sql: string,
    params: Params,
    use: (evaluate: Evaluate) => T,
  ): T {
    return this.evaluatingRows(table, [column], sql, params, (evaluate) => use((value) => evaluate([value])));
  }

  /** The same for SQL that reads several columns, whose values come as a row. */
  evaluatingRows<T>(
    table: string,
    columns: ColumnSpec[],
    sql: string,
    params: Params,
    use: (evaluate: (row: Row) => SqlValue) => T,
  ): T {
    const standIn = this.standInFor(columns);
    return this.handle.using(`replace into ${standIn} values (0${", ?".repeat(columns.length)})`, (put) =>
      this.handle.using(`select ${sql} from ${standIn} as ${quoteName(table)}`, (ask) => {
        ask.bindNamed(params);
        return use((row) => {
          for (let i = 0; i < row.length; i++) put.bind(i + 1, row[i]!);
          put.step();
          put.reset();
          ask.step();
          const result = ask.value(0);
          ask.reset();
          return result;
        });
      }),
    );
  }

  /** Runs a query over all of some values, each a row. `sqlFrom` is given the table, to put after FROM. */
  over(table: string, column: ColumnSpec, values: ValueList, sqlFrom: (from: string) => string): Row[] {
    const standIn = this.standInFor([column]);
    try {
      this.handle.using(`replace into ${standIn} values (?, ?)`, (put) => {
        for (let index = 0; index < values.size; index++) {
          put.bind(1, index);
          put.bind(2, values.value(index));
          put.step();
          put.reset();
        }
      });
      return this.handle.using(sqlFrom(`${standIn} as ${quoteName(table)}`), (query) =>
        query.remainingRows(),
      );
    } finally {
      this.handle.exec(`delete from ${standIn}`);
    }
  }

  close(): void {
    this.engine.api.close_v2(this.db);
    for (const callback of this.callbacks) this.engine.removeCallback(callback);
  }

  private standInFor(columns: ColumnSpec[]): string {
    const declaration = columns
      .map(({ name, affinity, collation }) => `, ${quoteName(name)} ${affinity} collate ${collation}`)
      .join("");
    if (!this.standIns.has(declaration)) {
      const standIn = `_loupe_stand_in_${this.standIns.size}`;
      this.handle.exec(`create table ${standIn} (${INDEX} integer primary key${declaration})`);
      this.standIns.set(declaration, standIn);
    }
    return this.standIns.get(declaration)!;
  }
}
