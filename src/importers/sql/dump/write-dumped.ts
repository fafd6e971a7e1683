import { SqliteError } from "../../../sqlite/errors";
import { quoteName } from "../../../sqlite/sql-text";
import { BulkInsert } from "../../../sqlite/writing/bulk-insert";
import type { Job } from "../../job";
import { checkLimit } from "../../limits";
import { Refusal } from "../../refusal";
import { ValueColumn, type Value } from "../../table/column";
import { describeColumns } from "../../table/existing-table";
import { columnNames, freeTableName } from "../../table/names";
import type { ColumnType } from "../../table/numerals";
import type { ImportedTable } from "../../types";
import { excerpt } from "../../wording";
import type { Catalog, DumpedTable } from "./catalog";
import { columnNamed, type DumpedColumn, type ForeignKey } from "./definitions";
import type { Family } from "./families";
import type { Omissions } from "./omissions";
import { TableRows } from "./table-rows";
import { typeOf } from "./values";

const ROWS_PER_BATCH = 1000;

interface KeptColumn {
  column: DumpedColumn;
  position: number;
  name: string;
  type: ColumnType;
  values: ValueColumn;
}

/** Writes a table of a dump. Its rows are read twice: to learn the types that hold them, and to write them. */
export class DumpedTableWriter {
  private readonly table: DumpedTable;
  private readonly name: string;
  private readonly rows: TableRows;
  private kept: KeptColumn[] = [];

  constructor(
    private readonly job: Job,
    private readonly catalog: Catalog,
    private readonly family: Family,
    omissions: Omissions,
  ) {
    this.table = family.table;
    this.name = family.table.written!.name;
    this.rows = new TableRows(job, family.table, family.runs, omissions);
  }

  write(): ImportedTable {
    const { database } = this.job;
    const { table, name } = this;
    this.learn();
    try {
      if (table.isNative) this.fillThroughCopy();
      else this.createAndFill();
    } catch (error) {
      if (!isBrokenRule(error)) throw error;
      throw new Refusal(
        `The rows of ${excerpt(table.label)} break a rule of that table (${error.message}). Correct them, or open each dump by itself.`,
      );
    }
    const rows = Number(database.all(`select count(*) from ${quoteName(name)}`)[0]![0]);
    table.written = { name, rows };
    return { name, rows, columns: describeColumns(database, name) };
  }

  private learn(): void {
    const { job, table } = this;
    const seen: ValueColumn[] = [];
    for (const row of this.rows.read()) {
      row.forEach((value, i) => (seen[i] ??= new ValueColumn(job)).observe(value));
      if (++job.rows % ROWS_PER_BATCH === 0) job.progress(0);
    }
    const { columns } = this.rows;
    checkLimit("columns", columns.length);
    const names = columnNames(columns.map(({ label }) => label));
    this.kept = columns.flatMap((column, position) => {
      const values = seen[position] ?? new ValueColumn(job);
      const label = excerpt(`${table.label}.${column.label}`);
      if (column.isGenerated && values.isEmpty) {
        job.note(`Left out ${label}, a generated column with no values in the dump.`);
        return [];
      }
      const declared = typeOf(column.type, this.catalog.dialect);
      const type = values.isEmpty ? declared : values.type;
      if (type === "TEXT" && (declared === "INTEGER" || declared === "REAL"))
        job.note(`${label} is text, because SQLite cannot hold all of its values as numbers.`);
      return [{ column, position, name: names[position]!, type, values }];
    });
  }

  private createAndFill(): void {
    const { table, name } = this;
    const key = this.list(table.primaryKey);
    const references = [...new Set(this.family.foreignKeys.flatMap((one) => this.reference(one)))];
    this.create(name, [...(key ? [`PRIMARY KEY (${key})`] : []), ...references]);
    if (key && table.onConflict) return this.fillThroughCopy();
    try {
      this.fill(name);
    } catch (error) {
      if (!isBrokenRule(error) || this.family.heirs.length === 0) throw error;
      this.job.note(`${excerpt(name)} has no primary key, since the tables that inherit from it repeat one.`);
      this.create(name, references);
      this.fill(name);
    }
  }

  /**
   * Fills the table from a temporary copy, so that SQLite deals with repeated keys and with columns that the
   * dump lacks.
   */
  private fillThroughCopy(): void {
    const { job, table } = this;
    const copy = freeTableName(job, `${this.name}_rows`);
    this.create(copy, []);
    this.fill(copy);
    const filled = this.kept.filter(({ values }) => !values.isEmpty);
    const columns = (filled.length > 0 ? filled : this.kept).map(({ name }) => quoteName(name)).join();
    job.database.handle.exec(
      `insert or ${table.onConflict ?? "abort"} into ${quoteName(this.name)} (${columns}) select ${columns} from ${quoteName(copy)};
       drop table ${quoteName(copy)}`,
    );
  }

  private create(table: string, constraints: string[]): void {
    const lines = [...this.kept.map(({ name, type }) => `${quoteName(name)} ${type}`), ...constraints];
    const { handle } = this.job.database;
    handle.exec(`DROP TABLE IF EXISTS ${quoteName(table)}`);
    handle.exec(`CREATE TABLE ${quoteName(table)} (\n  ${lines.join(",\n  ")}\n)`);
  }

  private fill(table: string): void {
    const { kept } = this;
    const inserter = new BulkInsert(this.job.database.handle, table, kept.length);
    const batch: Value[][] = [];
    const flush = (): void =>
      inserter.insert(batch.splice(0), (row, i) =>
        kept[i]!.values.convert(row[kept[i]!.position], kept[i]!.type),
      );
    try {
      for (const row of this.rows.read()) if (batch.push(row) === ROWS_PER_BATCH) flush();
      flush();
    } finally {
      inserter.close();
    }
  }

  /** Undefined unless every one of the columns is kept. */
  private list(names: readonly string[]): string | undefined {
    const found = names.flatMap(
      (name) => this.kept.find(({ column }) => column === columnNamed(this.table, name)) ?? [],
    );
    return found.length === names.length ? found.map(({ name }) => quoteName(name)).join(", ") : undefined;
  }

  private reference({ columns, table, otherColumns }: ForeignKey): string[] {
    const other = this.catalog.find(table, { database: this.table.database, schemas: [this.table.schema] });
    const own = this.list(columns);
    if (!own || !other?.written) return [];
    const targets = otherColumns.map((name) => quoteName(columnNamed(other, name)?.label ?? name)).join(", ");
    return [`FOREIGN KEY (${own}) REFERENCES ${quoteName(other.written.name)}${targets && ` (${targets})`}`];
  }
}

function isBrokenRule(error: unknown): error is SqliteError {
  return error instanceof SqliteError && /constraint failed|has no column/.test(error.message);
}
