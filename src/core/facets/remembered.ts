import type { Database } from "../databases/database";
import { sourceSql } from "../table/source";
import type { TableRequest } from "../table/table-request";

const memories = new WeakMap<Database, Map<string, unknown>>();

/** Something about a whole table, which no filter in an address changes. A write brings a new database, and so forgets it. */
export async function remembered<T>(
  { database, table, request }: TableRequest,
  what: string[],
  work: () => Promise<T>,
): Promise<T> {
  const unasked = request.addenda.conditions?.filter(({ pair }) => !pair);
  const key = JSON.stringify([sourceSql(table), what, request.href.getAll("_time"), unasked]);
  const known = memories.get(database) ?? new Map<string, unknown>();
  memories.set(database, known);
  if (!known.has(key)) known.set(key, await work());
  return known.get(key) as T;
}
