import { isResultRoute } from "../addresses/result-routes";
import { RequestError } from "../errors";
import type { Request } from "./request";

export type Target = "instance" | "introspection" | "schema" | "database" | "query" | "table" | "row";

/** They tell a visitor who is kept out why. */
const OPEN_TO_ALL = ["actor", "allow-debug"];

/** What a request is for, once the actor is known to be allowed to see it. */
export async function targetOf(request: Request): Promise<Target> {
  const { database, table, key, action } = request.route;
  // A table and a canned query have paths of the same shape, and the table wins.
  const found = database === undefined ? undefined : request.instance.find(database);
  const isCanned =
    table !== undefined &&
    key === undefined &&
    found?.cannedQuery(table) &&
    !(await found.schema()).entry(table);
  const needed =
    database === undefined
      ? "view-instance"
      : table === undefined
        ? "view-database"
        : isCanned
          ? "view-query"
          : "view-table";
  if (database !== undefined || !OPEN_TO_ALL.includes(action ?? "")) request.assertAllowed(needed);

  if (action === "schema" && key === undefined) return "schema";
  if (database === undefined) return action === undefined ? "instance" : "introspection";
  if (action === "query" && table === undefined) return "query";
  if (isResultRoute(request.route) && (table === undefined || isCanned)) return "table";
  if (action !== undefined) throw new RequestError(`Page not found: ${request.href.path}`, 404);
  if (table === undefined) return "database";
  return key !== undefined ? "row" : isCanned ? "query" : "table";
}
