import type { ColumnSpec } from "../../../columns/column";
import type { Filter } from "../../../columns/operations/filter";
import { foldName } from "../../../common/fold-name";
import { SqliteError } from "../../../sqlite/errors";
import { namesIn, quoteName } from "../../../sqlite/sql-text";
import type { Database } from "../../databases/database";
import type { Instance } from "../../databases/instance";
import { findNamed, sqlName } from "../../schema/names";
import { findColumn, type Column, type Table } from "../../schema/table-info";
import { whereClause } from "../../table/condition";
import type { Sort } from "../../table/sort";
import { isResult } from "../../table/source";
import { Borrowing } from "./borrowing";
import { JoinedTables, placeSql, type Place } from "./joined-tables";
import { queryOfView, selectParts, soleReference, withoutAlias, type SelectParts } from "./select-parts";

/** The name under which a projection has its table's rowid. */
export const BASE_ROWID = "_loupe_rowid";

/** A view that is some rows of one table, with columns that come from each row, or from a row that its keys lead to. */
export interface Projection {
  base: Table;
  /** What follows FROM to read the view with `BASE_ROWID` beside its own columns. */
  from: string;
  /** Each of the view's columns, as a column of the table. */
  columns: Map<string, ColumnSpec>;
  /** The view's own WHERE, and the filters that its inner joins amount to. */
  where: Filter[];
  joinFilters: Filter[];
  order: Sort[];
  /** What finds, from a row of the table, the other rows that the view shows with it. */
  lookUps: string[];
}

/** One of the view's columns. */
interface Item {
  column: Column;
  sql: string;
  alias?: string;
  /** Given if it is no more than a table's column. */
  place?: Place;
}

/** Undefined for a view of any other kind. */
export async function projectionOf(
  instance: Instance,
  database: Database,
  view: Table,
): Promise<Projection | undefined> {
  const query = isResult(view) ? view.query : queryOfView(view.sql);
  const parts = selectParts(query);
  const joined = parts && (await JoinedTables.of(database, parts.tables));
  if (!joined || findColumn(view, BASE_ROWID)) return undefined;
  try {
    const given = await database.connection.run({ sql: query }, ({ columns }) => columns);
    const items = itemsOf(parts, joined, view, given);
    const order = items && orderOf(parts, joined, items);
    const aliases = [...given, ...view.columns.map(({ name }) => name)].filter(
      (name) => !joined.find({ name }),
    );
    const whereNames = namesIn(parts.where.join(" "));
    if (!order || aliases.some((name) => whereNames.has(foldName(name)))) return undefined;
    // In WHERE, SQLite refuses an aggregate, which would fold all the rows into one.
    const terms = [...items.map(({ sql }) => sql), ...parts.where].map((sql) => `(${sql})`);
    const sql = `select 1 from ${joined.sql} where coalesce(null, ${terms.join(", ")})`;
    await database.connection.run({ sql }, () => undefined);

    const borrowing = new Borrowing(instance, database, joined);
    const columns = items.flatMap(({ sql }) => borrowing.column(sql) ?? []);
    const filters = parts.where.flatMap((term) => borrowing.filter(term) ?? []);
    if (columns.length < items.length || filters.length < parts.where.length) return undefined;
    const { base } = joined;
    const selected = [
      ...items.map(({ sql, column }) => `${sql} as ${quoteName(column.name)}`),
      `${placeSql({ member: base, column: base.table.rowid! })} as ${BASE_ROWID}`,
    ];
    const where = whereClause(parts.where.map((term) => `(${term})`));
    return {
      base: base.table,
      from: `(select ${selected.join(", ")} from ${joined.sql}${where}) as ${sqlName(view.name)}`,
      columns: new Map(view.columns.map(({ name }, i) => [name, columns[i]!])),
      where: filters,
      joinFilters: borrowing.joinFilters(),
      order,
      lookUps: borrowing.lookUps(),
    };
  } catch (error) {
    if (error instanceof SqliteError) return undefined;
    throw error;
  }
}

/** @param given What SQLite calls each column of the query. */
function itemsOf(parts: SelectParts, joined: JoinedTables, view: Table, given: string[]): Item[] | undefined {
  const written = parts.items.flatMap((item) => {
    const reference = item.endsWith("*") ? soleReference(item) : undefined;
    if (!reference) return item;
    const places = joined.everyColumn(reference.qualifier);
    return places.map((place) => `${placeSql(place)} as ${quoteName(place.column.name)}`);
  });
  if (written.length !== view.columns.length) return undefined;
  return written.map((item, i) => {
    const sql = withoutAlias(item, given[i]!);
    const place = placeOf(joined, sql);
    const alias = sql === item ? undefined : given[i];
    return { column: view.columns[i]!, sql: place ? placeSql(place) : sql, alias, place };
  });
}

function placeOf(joined: JoinedTables, sql: string): Place | undefined {
  const reference = soleReference(sql);
  return reference && joined.find(reference);
}

/** Undefined unless each term is one of the view's own columns. */
function orderOf({ order }: SelectParts, joined: JoinedTables, items: Item[]): Sort[] | undefined {
  const aliased = items.flatMap(({ alias, column }) => (alias === undefined ? [] : { name: alias, column }));
  const sorts = order.flatMap(({ term, descending }) => {
    const [reference, wanted] = [soleReference(term), placeOf(joined, term)];
    const byAlias = reference && reference.qualifier === undefined && findNamed(aliased, reference.name);
    const byValue =
      wanted && items.find(({ place }) => place?.member === wanted.member && place.column === wanted.column);
    const item = /^\d+$/.test(term) ? items[Number(term) - 1] : byAlias || byValue;
    return item ? { column: item.column, descending } : [];
  });
  return sorts.length === order.length ? sorts : undefined;
}
