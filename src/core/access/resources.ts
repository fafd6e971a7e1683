import type { Instance } from "../databases/instance";
import type { Resource } from "./permissions";

export interface NamedResource extends Resource {
  kind: "instance" | "database" | "table" | "query";
}

/** All that a permission can be about, whoever may see it. */
export async function listResources(instance: Instance): Promise<NamedResource[]> {
  const resources: NamedResource[] = [{ kind: "instance" }];
  for (const database of [...instance.options.files.map(({ name }) => name), instance.memory.name]) {
    const { connection, config } = instance.database(database);
    const tables = await connection.all({
      sql: "select name from sqlite_master where type in ('table', 'view')",
    });
    resources.push({ kind: "database", database });
    for (const [table] of tables) resources.push({ kind: "table", database, table: table as string });
    for (const table of Object.keys(config.queries ?? {})) resources.push({ kind: "query", database, table });
  }
  return resources;
}
