import { aboutOf, type About } from "../config/lookup";
import { queryHref } from "../addresses/href";
import { roleOf } from "../facets/columns/number-role";
import { queryBlobHref } from "../formats/blobs";
import { resolveQuery, runQuery } from "../query/query";
import { resultHref, sourceNames } from "../query/result-table";
import type { Request } from "../requests/request";
import { IN_A_LIST, toCell, type Grid } from "./cells";

/** The form. Its result is asked for apart, so that the form is there to cancel or mend a slow query. */
export interface QueryPage {
  kind: "query";
  href: string;
  database: string;
  about: About;
  sql: string;
  params: Record<string, string>;
  isPrivate: boolean;
  canned?: { name: string; writes: boolean; hideSql: boolean; fragment?: string; editHref?: string };
}

export function queryPage(request: Request): QueryPage {
  const { database, sql, params, canned, href } = resolveQuery(request);
  const { config } = request.instance;
  return {
    kind: "query",
    href: href.toString(),
    database: database.name,
    about: aboutOf(canned, database.config, config),
    sql,
    params,
    isPrivate: database.isPrivate(canned ? "view-query" : "view-database", canned?.name),
    canned: canned && {
      name: canned.name,
      writes: canned.write ?? false,
      hideSql: href.flag("_hide_sql") ?? (Boolean(canned.hide_sql) && !href.flag("_show_sql")),
      fragment: canned.fragment,
      editHref:
        database.allows("execute-sql") && !canned.write ? queryHref(database.name, sql, params) : undefined,
    },
  };
}

export interface QueryResult {
  grid: Grid;
  truncated: boolean;
  elapsedMs: number;
  /** The result as a table page. */
  tableHref: string | undefined;
}

export async function queryResult(request: Request): Promise<QueryResult> {
  const query = resolveQuery(request);
  const started = performance.now();
  const { columns, rows, truncated } = await runQuery(query, (row, names) => ({
    cells: row.map((value, i) =>
      toCell(value, IN_A_LIST, (bytes) => queryBlobHref(query.href, names[i]!, bytes)),
    ),
  }));
  const elapsedMs = performance.now() - started;
  const asTable = resultHref(query);
  const headings = sourceNames(columns).map((name, i) => ({
    name: columns[i]!,
    isQuantity:
      roleOf(
        columns[i]!,
        rows.map(({ cells }) => cells[i]!.value),
      ) === "quantity",
    sortHref: asTable?.add("_sort", name).toString(),
  }));
  return { grid: { columns: headings, rows }, truncated, elapsedMs, tableHref: asTable?.toString() };
}
