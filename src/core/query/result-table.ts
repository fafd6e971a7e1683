import { foldName, freeName } from "../../common/fold-name";
import { affinityOf } from "../../sqlite/affinity";
import { literal } from "../../sqlite/literal";
import { namesIn, tokenize, withoutFinalSemicolon, withParametersAs } from "../../sqlite/sql-text";
import { Href, queryPath, resultPath, tablePath, type Pair } from "../addresses/href";
import { tildeDecode } from "../addresses/tilde";
import { own } from "../config/lookup";
import { metadataOf } from "../config/metadata";
import type { Described } from "../config/schema";
import type { Database } from "../databases/database";
import { RequestError } from "../errors";
import { askedAt } from "../requests/asked";
import { Request } from "../requests/request";
import { LITERAL_WORDS, sqlName } from "../schema/names";
import { queryTable } from "../schema/query-table";
import type { ResultTable } from "../table/source";
import { readingQuery, resolveQuery, type QueryRequest } from "./query";

const isExplain = (sql: string): boolean => foldName(tokenize(sql)[0] ?? "") === "explain";

/** The address of a query's result as a table page. EXPLAIN has none, since it cannot be selected from. */
export function resultHref({ database, sql, params, canned, href }: QueryRequest): Href | undefined {
  if (isExplain(sql)) return undefined;
  const path = resultPath(database.name, canned ? { canned: canned.name } : { sql }, params);
  return new Href(path, href.pairs).keeping(([key]) => key === "_timelimit");
}

/** The query in a result's path, resolved as its own page would be, and so under the same permissions. */
function queryOf({ instance, route, addenda, job, database }: Request): QueryRequest {
  const parts = route.action!.split("/").slice(1);
  if (route.table !== undefined && !database.cannedQuery(route.table))
    throw new RequestError(`Query not found: ${route.table}`, 404);
  const start =
    route.table === undefined
      ? new Href(queryPath(database.name), [["sql", tildeDecode(parts.shift() ?? "")]])
      : new Href(tablePath(database.name, route.table));
  const params = parts.map((part): Pair => {
    const [name = "", ...value] = part.split(",");
    return [tildeDecode(name), tildeDecode(value.join(","))];
  });
  const asked = askedAt(new Href(start.path, [...start.pairs, ...params]).toString());
  return resolveQuery(new Request(instance, { ...asked, addenda }, job));
}

/** Names that SQL can tell apart. SQLite numbers repeats in the same way, but at random after the fourth. */
export function sourceNames(names: string[]): string[] {
  const [given, used] = [new Set(names.map(foldName)), new Set(LITERAL_WORDS)];
  return names.map((wanted) => {
    const isTaken = (name: string): boolean =>
      used.has(foldName(name)) || (name !== wanted && given.has(foldName(name)));
    const name = freeName(wanted, isTaken, { mark: ":" });
    used.add(foldName(name));
    return name;
  });
}

/** The query, with no parameters, and with columns that an outer query finds under `names`. */
async function standAlone(query: QueryRequest): Promise<{ sql: string; given: string[]; names: string[] }> {
  const { connection } = query.database;
  const { sql: written, params } = readingQuery(query);
  const columnsOf = (sql: string): Promise<string[]> => connection.run({ sql }, ({ columns }) => columns);
  // Compiling it alone first shows that it is one whole statement, which no bracket around it can change.
  const given = await columnsOf(written);
  if (isExplain(written)) throw new RequestError("The result of EXPLAIN cannot be opened as a table.");
  const sql = withParametersAs(withoutFinalSemicolon(written), (name) => literal(own(params, name) ?? null));
  const names = sourceNames(given);
  if ((await columnsOf(`select * from (${sql})`)).every((name, i) => name === names[i]))
    return { sql, given, names };
  const inner = freeName("named", (name) => namesIn(sql).has(name));
  const renamed = `with ${inner}(${names.map(sqlName).join(", ")}) as (${sql}) select * from ${inner}`;
  return { sql: renamed, given, names };
}

/** @param sql With no parameters, and with columns that have these names. */
export async function tableOfQuery(
  database: Database,
  wantedName: string,
  written: string,
  sql: string,
  names: string[],
): Promise<Omit<ResultTable, "origin">> {
  const schema = await database.schema();
  const columns = (await database.connection.columnTypes(sql)).map((type, i) => ({
    name: names[i]!,
    // A view declares BLOB for a column that has no type, which would keep its text out of a search.
    type: type === "BLOB" ? "" : type,
    affinity: affinityOf(type, true),
  }));
  // Nothing that is known of a real table may be found under this name.
  const name = freeName(wantedName, (one) => !!schema.entry(one) || database.rowCounts.has(one));
  return queryTable(name, written, sql, columns);
}

/** The result that a path names, as a view, and what its canned query says of it. */
export async function resolveResult(request: Request): Promise<{ table: ResultTable; config: Described }> {
  const query = queryOf(request);
  const { database, canned, href } = query;
  const { sql, given, names } = await standAlone(query);
  const table: ResultTable = {
    ...(await tableOfQuery(database, canned?.name ?? "query", query.sql, sql, names)),
    origin: { href, columns: given, canned: canned?.name, hasMagic: Boolean(request.addenda.magic?.size) },
  };
  return { table, config: metadataOf(canned ?? {}) };
}
