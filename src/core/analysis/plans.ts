import type { Params } from "../../sqlite/values";
import type { Database } from "../databases/database";

/** How SQLite would run a query, a line for each step. */
export async function planOf({ connection }: Database, sql: string, params: Params): Promise<string> {
  const steps = await connection.all({ sql: `explain query plan ${sql}`, params });
  return steps.map((step) => step[3] as string).join("\n");
}
