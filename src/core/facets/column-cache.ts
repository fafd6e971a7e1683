import type { Budget } from "../../sqlite/budget";
import type { Database } from "../databases/database";
import type { Job } from "../requests/job";
import { sqlName } from "../schema/names";
import type { Table } from "../schema/table-info";
import type { CodedTable } from "./coded-table";

export interface CacheOptions {
  budgetBytes: number;
  /** Up to this many rows, SQLite answers within a frame or two, so nothing is cached. */
  smallRowCount: number;
  chunkRows: number;
}

const DEFAULTS: CacheOptions = { budgetBytes: 256 * 1024 ** 2, smallRowCount: 10_000, chunkRows: 32_768 };

/** The coded columns of every table, under one memory budget. */
export class ColumnCache {
  readonly options: CacheOptions;
  /** Least recently used first. Null marks a table that the cache does not suit. */
  private readonly tables = new Map<object, CodedTable | null>();

  constructor(options: Partial<CacheOptions> = {}) {
    this.options = { ...DEFAULTS, ...options };
  }

  get heldBytes(): number {
    return [...this.tables.values()].reduce((sum, table) => sum + (table?.heldBytes ?? 0), 0);
  }

  async tableFor(database: Database, table: Table, budget: Budget): Promise<CodedTable | null> {
    const coded = this.tables.has(table)
      ? this.tables.get(table)!
      : await this.create(database, table, budget);
    this.tables.delete(table);
    this.tables.set(table, coded);
    return coded;
  }

  /** Reads the expressions whole. Returns false, and keeps nothing of the table, if they do not fit. */
  async fill(
    table: Table,
    job: Job,
    coded: CodedTable,
    expressions: string[],
    budget: Budget,
  ): Promise<boolean> {
    while (await coded.readMore(expressions, budget)) {
      if (!this.makeRoom(coded, expressions)) {
        this.tables.delete(table);
        return false;
      }
      await job.pause();
    }
    return true;
  }

  private makeRoom(inUse: CodedTable, expressions: string[]): boolean {
    const fits = (): boolean => this.heldBytes <= this.options.budgetBytes;
    for (const [key, table] of this.tables) {
      if (fits()) return true;
      if (table && table !== inUse) this.tables.delete(key);
    }
    for (const expression of inUse.columns.keys()) {
      if (!expressions.includes(expression) && !fits()) inUse.drop(expression);
    }
    return fits();
  }

  private async create(database: Database, table: Table, budget: Budget): Promise<CodedTable | null> {
    if (!table.rowid || table.isVirtual || database.file.remote) return null;
    const [from, rowid] = [sqlName(table.name), table.rowid.name];
    const [row] = await database.connection.all({
      sql: `select (select min(${rowid}) from ${from}), (select max(${rowid}) from ${from})
        where exists (select 1 from ${from} limit 1 offset ${this.options.smallRowCount})`,
      budget,
    });
    // Rowids are kept as doubles, which hold 53 bits.
    const suits = row?.every((bound) => Number.isSafeInteger(Number(bound)));
    if (!suits) return null;
    const { CodedTable } = await import("./coded-table");
    return new CodedTable(database.connection, from, rowid, this.options.chunkRows);
  }
}
