import type { PluginApi } from "../../public";

/** A table, and the way to it. */
export interface Place {
  loupe: PluginApi;
  database: string;
  table: string;
}

export interface Column {
  name: string;
  type: string;
  isKey: boolean;
  isGenerated: boolean;
}

export async function requirePermission({ loupe, database, table }: Place, action: string): Promise<void> {
  if (await loupe.allowed(action, { database, table })) return;
  throw new Error(
    `Permission denied: this needs "${action}" on ${database}/${table}. Sign in, or ask the site's owner.`,
  );
}

export async function readColumns({ loupe, database, table }: Place): Promise<Column[]> {
  const sql = "select name, type, pk, hidden from pragma_table_xinfo(:table) where hidden != 1";
  const { rows } = await loupe.query(database, sql, { table }, { limit: Infinity });
  if (rows.length === 0) throw new Error(`${database} has no table called ${table}. Check the address.`);
  return rows.map(({ name, type, pk, hidden }) => ({
    name: name as string,
    type: type as string,
    isKey: pk !== 0,
    isGenerated: hidden !== 0,
  }));
}
