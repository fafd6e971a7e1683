import { RequestError } from "../errors";
import type { Request } from "../requests/request";
import { namedParameters } from "../../sqlite/sql-text";
import { findColumn } from "../schema/table-info";
import { readTimes, type Times } from "../times/asked-times";
import { Binder, whereClause, type Condition } from "./condition";
import { columnFilters } from "./filters";
import { readSearch, type Search } from "./search";
import { sourceSql } from "./source";
import { resolveTable, type TableRequest } from "./table-request";

/** The rows that an address picks out, in no order. */
export interface Selection extends TableRequest {
  conditions: Condition[];
  params: Record<string, string>;
  search: Search;
  times: Times;
  warnings: string[];
}

export async function select(request: Request): Promise<Selection> {
  return selectFrom(await resolveTable(request));
}

/** It spares most pages the code of fields. */
function mayHaveFields({ request, config, table }: TableRequest): boolean {
  const names = request.href.pairs.map(([key, value]) =>
    key.startsWith("_") && key !== "_next" ? key + value : key,
  );
  return (
    config.formulas !== undefined ||
    findColumn(table, "properties") !== undefined ||
    /"_(add|time)|\.|[^"]:/.test(JSON.stringify([names, config.facets, config.sort, config.sort_desc]))
  );
}

export async function selectFrom(asked: TableRequest): Promise<Selection> {
  const [resolved, ofFields] = mayHaveFields(asked)
    ? await (await import("../fields/with-fields")).withFields(asked)
    : [asked, []];
  const { request, table, schema, config } = resolved;
  const { href } = request;
  const binder = new Binder();
  const times = await readTimes(resolved);
  const filters = columnFilters(resolved, binder, times);
  const search = await readSearch(href, table, config, schema, binder);
  const conditions = [...search.conditions];
  for (const json of href.getAll("_through"))
    conditions.push(await (await import("./through")).throughCondition(json, table, schema, binder));
  conditions.push(...filters.conditions);
  for (const sql of href.getAll("_where")) if (sql.trim()) conditions.push(whereCondition(request, sql));
  for (const { where, params, description, pair } of request.addenda.conditions ?? []) {
    Object.assign(binder.params, params);
    conditions.push({ sql: `(${where}\n)`, pair, description, plainWords: description });
  }
  const warnings = [...ofFields, ...filters.warnings, ...search.warnings];
  return { ...resolved, conditions, params: binder.params, search, times, warnings };
}

function whereCondition(request: Request, sql: string): Condition {
  request.assertAllowed("execute-sql");
  const [parameter] = namedParameters(sql);
  if (parameter)
    throw new RequestError(`_where cannot take the parameter :${parameter}. Write its value in.`);
  // The line break ends a comment that would otherwise swallow the bracket.
  const bracketed = `(${sql}${sql.includes("--") ? "\n" : ""})`;
  return { sql: bracketed, pair: ["_where", sql], description: "", plainWords: sql };
}

/** `from … where …` for the selection, narrowed by any further terms. */
export function fromClause({ table, conditions }: Selection, ...terms: string[]): string {
  return `from ${sourceSql(table)}${whereClause([...conditions.map(({ sql }) => sql), ...terms])}`;
}
