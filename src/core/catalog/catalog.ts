import type { Database } from "../databases/database";
import { attempt, type Outcome } from "../errors";
import { tablePath } from "../addresses/href";
import type { Instance } from "../databases/instance";
import { REMOTE_BYTES, startBudget, type Job } from "../requests/job";

/** A table, view or canned query, as lists show it. */
export interface Listing {
  kind: "table" | "view" | "query";
  name: string;
  href: string;
  title?: string;
  description?: string;
  hidden: boolean;
  isPrivate: boolean;
}

export async function listDatabase(database: Database): Promise<Listing[]> {
  const schema = await database.schema();
  const hiddenByConfig = (name: string): boolean | undefined => database.tableConfig(name).hidden;
  const tables = schema.entries.map(({ name, isView }): Listing => {
    const { title, description } = database.tableConfig(name);
    const hidden = hiddenByConfig(name) ?? schema.isInternal(name);
    return {
      kind: isView ? "view" : "table",
      name,
      href: tablePath(database.name, name),
      title,
      description,
      hidden,
      isPrivate: database.isPrivate("view-table", name),
    };
  });
  const queries = Object.entries(database.config.queries ?? {}).map(([name, query]): Listing => {
    const href = tablePath(database.name, name) + (query.fragment ? `#${query.fragment}` : "");
    return {
      kind: "query",
      name,
      href,
      title: query.title,
      description: query.description,
      hidden: false,
      isPrivate: database.isPrivate("view-query", name),
    };
  });
  return [...tables, ...queries.filter(({ name }) => database.allows("view-query", name))];
}

/** The column names of each table and view that can be read. */
export async function columnsByTable(database: Database): Promise<Map<string, string[]>> {
  const schema = await database.schema();
  const columns = new Map<string, string[]>();
  for (const { name } of schema.entries) {
    // Naming a virtual table's columns would download the other engine.
    const isVirtual = schema.virtualTables.some((table) => table.name === name);
    const table = isVirtual ? undefined : await attempt(() => schema.table(name));
    columns.set(name, table?.value?.columns.map((column) => column.name) ?? []);
  }
  return columns;
}

/** Tables and their columns, by database, for the SQL editor. The database's own are under "". */
export async function completions(
  instance: Instance,
  name: string,
): Promise<Map<string, Map<string, string[]>>> {
  const database = instance.database(name);
  const all = new Map([["", await columnsByTable(database)]]);
  if (database === instance.memory)
    for (const other of instance.attached) all.set(other.name, await columnsByTable(other));
  return all;
}

/** What a database's page learns late about one table or view. */
export interface TableFacts {
  name: string;
  /** A problem here means that the table cannot be read at all. */
  columns: Outcome<string[]>;
  /** Views are not counted, since that can take any time. */
  count?: Outcome<number>;
}

export async function describeTables(
  instance: Instance,
  database: Database,
  names: string[],
  job: Job,
  report: (facts: TableFacts) => void,
): Promise<void> {
  const schema = await database.schema();
  let bytesLeft = REMOTE_BYTES.count;
  for (const name of names) {
    await job.pause();
    const budget = startBudget(job, instance.settings.sql_time_limit_ms, bytesLeft);
    const columns = await attempt(async () =>
      (await schema.table(name)).columns.map((column) => column.name),
    );
    const countRows = async (): Promise<number> => {
      const { countTable } = await import("../analysis/count-table");
      return countTable(instance, tablePath(database.name, name), job, budget);
    };
    const isCountable = !columns.problem && !schema.entry(name)?.isView;
    report({ name, columns, count: isCountable ? await attempt(countRows) : undefined });
    bytesLeft = budget.bytesLeft;
  }
}
