import type { Database } from "../databases/database";
import type { Request } from "../requests/request";
import { sourceSql } from "../table/source";
import type { TableRequest } from "../table/table-request";

const memories = new WeakMap<Database, Map<string, unknown>>();
/** What each request is working out. Another does not wait for it, since it may be cancelled or made to stand aside. */
const underWay = new WeakMap<Request, Map<string, Promise<unknown>>>();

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
  if (!known.has(key)) {
    const working = underWay.get(request) ?? new Map<string, Promise<unknown>>();
    const id = database.name + key;
    if (!working.has(id))
      underWay.set(
        request,
        working.set(
          id,
          work().finally(() => working.delete(id)),
        ),
      );
    known.set(key, await working.get(id));
  }
  return known.get(key) as T;
}
