import { foldName } from "../../common/fold-name";
import { findNamed } from "../../core/schema/names";
import type { Column, Table } from "../../core/schema/table-info";
import { openInstance } from "../open-locally";
import type { LocalDatabase } from "../project";
import type { Workshop } from "../workshop";

/** Which columns of large tables are published. A table that `--columns` does not name has all of its own. */
export class ColumnChoice {
  private constructor(private readonly byTable: Map<string, string[]> | undefined) {}

  /** Throws at a name that is in none of the databases. */
  static async of(
    workshop: Workshop,
    requests: string[] | false = [],
    databases: LocalDatabase[],
  ): Promise<ColumnChoice> {
    if (!requests) return new ColumnChoice(undefined);
    const instance = openInstance(workshop, databases, { config: {} });
    const byTable = new Map<string, string[]>();
    for (const request of requests) {
      const [, name, list = ""] = /^(.+):([^:]*)$/s.exec(request) ?? [];
      if (!name) throw new Error(`--columns takes TABLE:COLUMN,COLUMN, or TABLE: for none, not ${request}.`);
      const columns: Column[] = [];
      for (const database of databases) {
        const schema = await instance.database(database.name).schema();
        if (schema.entry(name)?.isView === false) columns.push(...(await schema.table(name)).columns);
      }
      if (columns.length === 0) throw new Error(`--columns ${request}: there is no table called ${name}.`);
      const names = list
        .split(",")
        .map((one) => one.trim())
        .filter(Boolean);
      const unknown = names.find((one) => !findNamed(columns, one));
      if (unknown !== undefined) {
        const all = columns.map((column) => column.name).join(", ");
        throw new Error(`--columns ${request}: ${name} has no column called ${unknown}. It has ${all}.`);
      }
      byTable.set(foldName(name), [...(byTable.get(foldName(name)) ?? []), ...names.map(foldName)]);
    }
    instance.close();
    return new ColumnChoice(byTable);
  }

  /** The key comes with any others, since it orders every page. */
  of(table: Table): Column[] {
    const named = this.byTable ? this.byTable.get(foldName(table.name)) : [];
    if (!named) return table.columns;
    const isChosen = ({ name, keyPosition }: Column): boolean =>
      keyPosition > 0 || named.includes(foldName(name));
    return named.length > 0 ? table.columns.filter(isChosen) : [];
  }
}
