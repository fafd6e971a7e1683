import type { Query } from "../../sqlite/connection";
import { namedParameters } from "../../sqlite/sql-text";
import type { Params, Row } from "../../sqlite/values";
import type { QueryConfig } from "../config/schema";
import type { Database } from "../databases/database";
import { RequestError } from "../errors";
import { Href, queryPath, tablePath } from "../addresses/href";
import type { Request } from "../requests/request";
import { pragmaAsQuery } from "./pragma";

/** Arbitrary SQL or a canned query, with the values that the address gives its parameters. */
export interface QueryRequest {
  request: Request;
  database: Database;
  sql: string;
  params: Record<string, string>;
  canned?: QueryConfig & { name: string };
  /** The address of its page. */
  href: Href;
}

export function resolveQuery(request: Request): QueryRequest {
  const { database, route, href } = request;
  const name = route.table;
  const config = name === undefined ? undefined : database.cannedQuery(name);
  request.assertAllowed(config ? "view-query" : "execute-sql");
  const sql = config?.sql ?? href.get("sql") ?? "";
  const named = [...new Set([...(config?.params ?? []), ...namedParameters(sql)])];
  const names = named.filter((parameter) => !(config && request.addenda.magic?.has(parameter)));
  return {
    request,
    database,
    sql,
    params: Object.fromEntries(names.map((parameter) => [parameter, href.get(parameter) ?? ""])),
    canned: config && { ...config, name: name! },
    href: new Href(config ? tablePath(database.name, name!) : queryPath(database.name), href.pairs),
  };
}

/** The parameters to bind: the address's, then any that were posted, then the magic ones. */
export function boundParams({ request, params, canned }: QueryRequest, posted: Params = {}): Params {
  const magic = [...((canned && request.addenda.magic) ?? [])].map(([name, answer]) => {
    if ("refusal" in answer)
      throw new RequestError(`The parameter :${name} has no value: ${answer.refusal}.`);
    return [name, answer.value] as const;
  });
  return { ...params, ...posted, ...Object.fromEntries(magic) };
}

/** What to run for a request that only reads. */
export function readingQuery(query: QueryRequest): Query {
  if (!query.sql.trim()) throw new RequestError("There is no query to run. Give one as ?sql=.");
  if (query.canned?.write)
    throw new RequestError(`${query.canned.name} writes, so it runs only on a POST.`, 405);
  return { sql: query.canned ? pragmaAsQuery(query.sql) : query.sql, params: boundParams(query) };
}

export interface QueryRows<Kept = Row> {
  columns: string[];
  rows: Kept[];
  /** Whether there were more rows than `max_returned_rows`. */
  truncated: boolean;
}

/** @param keep Turns each row into what is kept of it. */
export async function runQuery<Kept>(
  query: QueryRequest,
  keep: (row: Row, columns: string[]) => Kept,
): Promise<QueryRows<Kept>> {
  const { database, request } = query;
  const rows: Kept[] = [];
  let truncated = false;
  const columns = await database.connection.each(
    { ...readingQuery(query), budget: request.budget() },
    (row, names) => {
      truncated = rows.length === request.instance.settings.max_returned_rows;
      if (!truncated) rows.push(keep(row, names));
      return !truncated;
    },
  );
  return { columns, rows, truncated };
}
