import { plural } from "../../common/counts";
import { foldName } from "../../common/fold-name";
import { affinityOf, type Affinity } from "../../sqlite/affinity";
import { SqliteError } from "../../sqlite/errors";
import type { ScratchDatabase } from "../../sqlite/writing/scratch-database";
import { quoteName } from "../../sqlite/sql-text";
import type { Job } from "../job";
import type { ImportedTable } from "../types";
import { excerpt } from "../wording";

export function describeColumns(database: ScratchDatabase, table: string): ImportedTable["columns"] {
  const rows = database.all("select name, type from pragma_table_info(?)", table);
  return rows.map(([name, type]) => ({ name: String(name), type: String(type) }));
}

/** A table that a script made, under the name that a later file wants. */
export class ExistingTable {
  private readonly affinities: Map<string, Affinity>;

  private constructor(
    private readonly job: Job,
    private readonly name: string,
  ) {
    const columns = describeColumns(job.database, name);
    this.affinities = new Map(columns.map((column) => [foldName(column.name), affinityOf(column.type)]));
  }

  static find(job: Job, name: string): ExistingTable | undefined {
    // A sheet that shares its name with another file's table has nothing to do with it.
    if (name !== job.input.table) return undefined;
    const sql =
      "select name from sqlite_schema where type = 'table' and rootpage and name = ? collate nocase";
    const [found] = job.database.all(sql, name);
    return found && new ExistingTable(job, String(found[0]));
  }

  holdsText(column: string): boolean {
    return this.affinities.get(foldName(column)) === "TEXT";
  }

  describe(): Omit<ImportedTable, "rows"> {
    return { name: this.name, columns: describeColumns(this.job.database, this.name) };
  }

  /** Moves the rows of `table` here, unless a row or a value would be lost. Returns whether it did. */
  async absorb(table: ImportedTable): Promise<boolean> {
    const obstacle = this.misfit(table) ?? (await this.move(table));
    this.job.note(
      obstacle
        ? `The rows do not fit the existing table ${excerpt(this.name)}: ${obstacle}.`
        : `Added ${plural(table.rows, "row")} to the existing table ${excerpt(this.name)}.`,
    );
    return !obstacle;
  }

  private misfit(table: ImportedTable): string | undefined {
    for (const { name, type } of table.columns) {
      const affinity = this.affinities.get(foldName(name));
      if (!affinity) return `it has no column ${excerpt(name)}`;
      if (affinity === "TEXT" || affinity === "BLOB") continue;
      const column = quoteName(name);
      // Text such as 007 equals its cast exactly when a numeric column would convert it.
      const wouldChange =
        type === "TEXT"
          ? `${column} = cast(${column} as numeric)`
          : affinity === "REAL" && `${column} != cast(${column} as real)`;
      if (!wouldChange) continue;
      const [row] = this.job.database.all(
        `select ${column} from ${quoteName(table.name)} where ${wouldChange} limit 1`,
      );
      if (row) return `its column ${excerpt(name)} would change values such as ${excerpt(String(row[0]))}`;
    }
    return undefined;
  }

  private async move(table: ImportedTable): Promise<string | undefined> {
    const { database } = this.job;
    const columns = table.columns.map(({ name }) => quoteName(name)).join();
    const from = quoteName(table.name);
    try {
      await database.transaction(() => {
        database.handle.exec(
          `insert or abort into ${quoteName(this.name)} (${columns}) select ${columns} from ${from}`,
        );
        const added = Number(database.all("select changes()")[0]![0]);
        if (added !== table.rows) throw new SqliteError("a trigger leaves some of them out");
        database.handle.exec(`drop table ${from}`);
      });
      return undefined;
    } catch (error) {
      // A trigger's RAISE(ROLLBACK) or a full database takes the imported table with it.
      const survives = describeColumns(database, table.name).length > 0;
      if (error instanceof SqliteError && survives) return error.message;
      throw error;
    }
  }
}
