import { RequestError } from "./errors";
import type { Request } from "./request";

export type Target = "instance" | "introspection" | "schema" | "database" | "query" | "table" | "row";

/** What a request is for. A table and a canned query have paths of the same shape, and the table wins. */
export async function targetOf(request: Request): Promise<Target> {
  const { database, table, key, action } = request.route;
  if (action === "schema" && key === undefined) return "schema";
  if (database === undefined) return action === undefined ? "instance" : "introspection";
  if (action === "query" && table === undefined) return "query";
  if (action !== undefined) throw new RequestError(`Page not found: ${request.href.path}`, 404);
  if (table === undefined) return "database";
  if (key !== undefined) return "row";
  const isCanned = request.database.cannedQuery(table) && !(await request.database.schema()).entry(table);
  return isCanned ? "query" : "table";
}
