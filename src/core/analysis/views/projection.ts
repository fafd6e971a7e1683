import type { ColumnSpec } from "../../../columns/column";
import type { Filter } from "../../../columns/operations/filter";
import { foldName } from "../../../common/fold-name";
import { SqliteError } from "../../../sqlite/errors";
import { namesIn, quoteName, tokenize, unquote } from "../../../sqlite/sql-text";
import type { Database } from "../../databases/database";
import { findNamed, sqlName } from "../../schema/names";
import { findColumn, type Column, type Table } from "../../schema/table-info";
import { whereClause } from "../../table/condition";
import type { Sort } from "../../table/sort";
import { isResult } from "../../table/source";
import { specOf } from "../store-filters";
import { queryOfView, selectParts, withoutAlias, type SelectParts } from "./select-parts";

/** The name under which a projection has its table's rowid. */
export const BASE_ROWID = "_loupe_rowid";

/** A view that is some rows of one table, with columns that are worked out from each row alone. */
export interface Projection {
  base: Table;
  /** What follows FROM to read the view with `BASE_ROWID` beside its own columns. */
  from: string;
  /** Each of the view's columns, as a column of the table. */
  columns: Map<string, ColumnSpec>;
  where: Filter[];
  order: Sort[];
}

/** Undefined for a view of any other kind. */
export async function projectionOf(database: Database, view: Table): Promise<Projection | undefined> {
  const query = isResult(view) ? view.query : queryOfView(view.sql);
  const parts = selectParts(query);
  const schema = await database.schema();
  if (!parts || schema.entry(parts.table)?.isView !== false) return undefined;
  const base = await schema.table(parts.table);
  if (!base.rowid || base.isVirtual || findColumn(view, BASE_ROWID)) return undefined;
  try {
    const given = await database.connection.run({ sql: query }, ({ columns }) => columns);
    const items = parts.items
      .flatMap((item) => (item === "*" ? base.columns.map(({ name }) => quoteName(name)) : item))
      .map((item, i) => withoutAlias(item, given[i]!));
    const order = orderOf(parts, base, view, items, given);
    const aliases = [...given, ...view.columns.map(({ name }) => name)].filter(
      (name) => !findColumn(base, name),
    );
    const whereNames = namesIn(parts.where.join(" "));
    if (!order || aliases.some((name) => whereNames.has(foldName(name)))) return undefined;
    // In WHERE, SQLite refuses an aggregate, which would fold all the rows into one.
    const terms = [...items, ...parts.where].map((sql) => `(${sql})`);
    const sql = `select 1 from ${sqlName(base.name)} where coalesce(null, ${terms.join(", ")})`;
    await database.connection.run({ sql }, () => undefined);

    const selected = view.columns.map(({ name }, i) => `${items[i]} as ${quoteName(name)}`);
    const where = whereClause(parts.where.map((term) => `(${term})`));
    return {
      base,
      from: `(select ${selected.join(", ")}, ${base.rowid.name} as ${BASE_ROWID} from ${sqlName(base.name)}${where}) as ${sqlName(view.name)}`,
      columns: new Map(view.columns.map(({ name }, i) => [name, asColumnOf(base, items[i]!)])),
      where: parts.where.map((term) => filterOn(base, term, database.file.remote)),
      order,
    };
  } catch (error) {
    if (error instanceof SqliteError) return undefined;
    throw error;
  }
}

/** The name that some SQL is, if it is no more. */
function soleName(sql: string): string | undefined {
  const [token = "", ...others] = tokenize(sql);
  return others.length === 0 && (/^["`[]/.test(token) || sqlName(token) === token)
    ? unquote(token)
    : undefined;
}

function asColumnOf(base: Table, sql: string): ColumnSpec {
  const name = soleName(sql);
  const column = name === undefined ? undefined : findColumn(base, name);
  if (column) return specOf(column);
  const inputs = [...namesIn(sql)].flatMap((one) => findColumn(base, one) ?? []).map(specOf);
  const computed = { sql: `(${sql})`, overInputs: `(${sql})`, inputs, hasBulkyInput: true };
  return { name: sql, affinity: "BLOB", collation: "BINARY", computed };
}

const COMPARISON = /^(.+?)\s*(?:[<>=!]=|<>|[<>=])\s*('[^']*'|-?\d+(?:\.\d+)?)$/s;

/** A comparison with a constant needs only its column. SQLite scans for any other, unless that would be a download. */
function filterOn(base: Table, term: string, isRemote: boolean): Filter {
  const sql = `(${term})`;
  const [, left = "", constant] = COMPARISON.exec(term) ?? [];
  const name = constant === undefined ? undefined : soleName(left);
  const column = name === undefined ? undefined : findColumn(base, name);
  if (column) return { sql, term: { column: specOf(column) }, operands: [constant!] };
  if (!isRemote) return { sql };
  const passes = { ...asColumnOf(base, `iif(${term}, 1, 0)`), name: "_loupe_passes" };
  return { sql, overColumn: passes.name, term: { column: passes } };
}

/** Undefined unless each term is one of the view's own columns. */
function orderOf(
  { order }: SelectParts,
  base: Table,
  view: Table,
  items: string[],
  given: string[],
): Sort[] | undefined {
  const named = (names: (string | undefined)[], name: string): Column | undefined =>
    findNamed(
      names.flatMap((one, i) => (one === undefined ? [] : { name: one, column: view.columns[i]! })),
      name,
    )?.column;
  const sorts = order.flatMap(({ term, descending }) => {
    const name = soleName(term);
    const [byAlias, byValue] =
      name === undefined ? [] : [named(given, name), named(items.map(soleName), name)];
    // With its table's name before it, it would mean the table's column and not the alias.
    const isAmbiguous = name !== undefined && byAlias !== byValue && byAlias && findColumn(base, name);
    const column = /^\d+$/.test(term) ? view.columns[Number(term) - 1] : (byAlias ?? byValue);
    return column && !isAmbiguous ? { column, descending } : [];
  });
  return sorts.length === order.length ? sorts : undefined;
}
