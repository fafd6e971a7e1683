import type { Instance } from "../core/databases/instance";
import type { Problem } from "../core/errors";
import type { Asked } from "../core/requests/asked";
import { isVirtual } from "../core/schema/table-info";
import type { DatabaseSource } from "../sources/open-database";

// Which tasks go to the worker that holds the column store. It must never have to be ended, so it takes only what
// works in short steps. The page judges by the address, and the worker by the schema.

/** In a smaller file, SQLite answers anything within a frame or two. */
const LEAST_STORED_BYTES = 2 * 1024 ** 2;

export const ELSEWHERE: Problem = { status: 421, message: "This is for another worker." };

export function suitsStore(database: DatabaseSource): boolean {
  return "remote" in database || database.blob.size > LEAST_STORED_BYTES;
}

export function askedIn(argument: unknown): Asked | undefined {
  return typeof argument === "object" && argument !== null && "pairs" in argument
    ? (argument as Asked)
    : undefined;
}

/** @param argument The task's first: an address, a database's name, or none. */
export function mayGoToStore(databases: DatabaseSource[], argument: unknown): boolean {
  const { route, pairs } = askedIn(argument) ?? {};
  const name = typeof argument === "string" ? argument : route?.database;
  if (route?.action !== undefined || pairs?.some(([key]) => key === "_stream")) return false;
  if (name !== undefined) return databases.some((database) => database.name === name && suitsStore(database));
  return (argument === undefined || route !== undefined) && databases.some(suitsStore);
}

/** A view, a virtual table or a canned query may run for any time without a pause. */
export async function belongsElsewhere(instance: Instance, argument: unknown): Promise<boolean> {
  const { database, table } = askedIn(argument)?.route ?? {};
  if (!instance.store || database === undefined || table === undefined) return false;
  const entry = (
    await instance
      .find(database)
      ?.schema()
      .catch(() => undefined)
  )?.entry(table);
  return !entry || entry.isView || isVirtual(entry);
}
