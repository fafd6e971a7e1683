import type { Budget } from "../../sqlite/budget";
import { BudgetError, SqliteError } from "../../sqlite/errors";
import { valueKey, type Row, type SqlValue } from "../../sqlite/values";
import type { Database } from "../databases/database";
import { valueText } from "../formats/value-text";
import { Href, tablePath } from "../addresses/href";
import { findNamed, sqlName } from "../schema/names";
import type { ForeignKey } from "../schema/schema";
import type { Table } from "../schema/table-info";
import { pairFor } from "./filter-pairs";
import { identityOf, rowKey } from "./keys";
import type { TableRequest } from "./table-request";

const VALUES_PER_LOOKUP = 500;
/** A table with no index is read whole for each batch. */
const VALUES_PER_SCAN = 4000;
/** Up to so many of a remote table are looked up one by one, which lets their pages be fetched side by side. */
const MOST_SIDE_BY_SIDE = 1000;
const TITLE = /^(name|title)$/i;

/** The row that a foreign key's value refers to. */
export interface Referent {
  label: SqlValue;
  href: string;
}

/** The referents of some foreign key columns' values. */
export class Labels {
  constructor(private readonly byColumn: ReadonlyMap<string, ReadonlyMap<string, Referent>> = new Map()) {}

  covers(column: string): boolean {
    return this.byColumn.has(column);
  }

  find(column: string, value: SqlValue): Referent | undefined {
    return this.byColumn.get(column)?.get(valueKey(value));
  }
}

/** The column that names a table's rows, by Datasette's rules. */
export async function labelColumn(database: Database, table: Table): Promise<string | undefined> {
  const configured = findNamed(table.columns, database.tableConfig(table.name).label_column ?? "");
  if (configured) return configured.name;
  const unique = await database.connection.all({
    sql: `select min(part.name) from pragma_index_list(:table) as list, pragma_index_info(list.name) as part
      where list."unique" group by list.name having count(*) = 1`,
    params: { table: table.name },
  });
  const uniqueText = table.columns.filter(
    ({ name, affinity }) => affinity === "TEXT" && unique.flat().includes(name),
  );
  const names = table.columns.map(({ name }) => name);
  const title = names.find((name) => TITLE.test(name));
  // A key is shown anyway, so a title says more, unless the key is itself the name.
  const [only] = uniqueText.length === 1 ? uniqueText : [];
  if (only && !(only.keyPosition && title && !TITLE.test(only.name))) return only.name;
  const others = names.filter((name) => name !== "id" && name !== "pk");
  const onlyOther = names.length === 2 && others.length === 1 ? others[0] : undefined;
  return title ?? onlyOther;
}

/** The database that a key leads into. */
export function otherDatabaseOf(
  { request, database }: TableRequest,
  { otherDatabase }: ForeignKey,
): Database {
  return otherDatabase === undefined ? database : request.instance.database(otherDatabase);
}

/** The foreign keys that one column is enough for, and the linked columns that are such keys. */
export async function simpleKeys({ schema, table }: TableRequest): Promise<ForeignKey[]> {
  const linked = (table.fields ?? []).flatMap(({ field }) => field!.refersTo ?? []);
  return [...(await schema.foreignKeysFrom(table)).filter((key) => key.columns.length === 1), ...linked];
}

/** The keys that `_label` and `_labels` ask to expand, among the given columns. */
export async function keysToExpand(
  resolved: TableRequest,
  columns: string[],
  byDefault: boolean,
): Promise<ForeignKey[]> {
  const { href } = resolved.request;
  const named = href.getAll("_label");
  if (named.length === 0 && !(href.flag("_labels") ?? byDefault)) return [];
  const wanted = named.length > 0 ? columns.filter((column) => named.includes(column)) : columns;
  return (await simpleKeys(resolved)).filter((key) => wanted.includes(key.columns[0]!));
}

export async function labelRows(
  resolved: TableRequest,
  columns: string[],
  rows: Row[],
  byDefault = false,
): Promise<Labels> {
  const keys = await keysToExpand(resolved, columns, byDefault);
  const valuesOf = (column: string): SqlValue[] => rows.map((row) => row[columns.indexOf(column)] ?? null);
  return loadLabels(resolved, keys, valuesOf, resolved.request.budget());
}

export async function loadLabels(
  resolved: TableRequest,
  keys: ForeignKey[],
  valuesOf: (column: string) => SqlValue[] | Promise<SqlValue[]>,
  budget?: Budget,
): Promise<Labels> {
  const byColumn = new Map<string, Map<string, Referent>>();
  const load = async (key: ForeignKey): Promise<void> => {
    const column = key.columns[0]!;
    const referents = new Map<string, Referent>();
    byColumn.set(column, referents);
    const present = (await valuesOf(column)).filter((value) => value !== null);
    const values = [...new Map(present.map((value) => [valueKey(value), value])).values()];
    try {
      await lookUp(resolved, key, values, referents, budget);
    } catch (error) {
      // The rows are still worth showing when the table that labels them is broken or slow.
      if (!(error instanceof SqliteError || error instanceof BudgetError)) throw error;
    }
  };
  await Promise.all(keys.map(load));
  return new Labels(byColumn);
}

async function lookUp(
  resolved: TableRequest,
  key: ForeignKey,
  values: SqlValue[],
  referents: Map<string, Referent>,
  budget?: Budget,
): Promise<void> {
  const database = otherDatabaseOf(resolved, key);
  const other = await (await database.schema()).table(key.otherTable);
  const path = tablePath(database.name, other.name);
  const label = await labelColumn(database, other);
  const names = [label ?? key.otherColumns[0]!, ...identityOf(other).map(({ column }) => column.name)];
  const target = `other.${sqlName(key.otherColumns[0]!)}`;
  const matching = key.link && (await import("../links/matching"));
  const lookUpSome = async (batch: SqlValue[]): Promise<void> => {
    const list = `(values ${batch.map((_, i) => `(:v${i})`).join(", ")})`;
    // The plus sign leaves the value without affinity, so the parent's applies, as it does to a foreign key.
    const rows = await database.connection.all({
      sql: `select wanted.column1, ${[target, ...names.map((name) => `other.${sqlName(name)}`)].join(", ")} from ${
        matching?.joinByLinkSql(key, list) ??
        `${list} as wanted join ${sqlName(other.name)} as other on ${target} = +wanted.column1`
      }`,
      params: Object.fromEntries(batch.map((value, i) => [`v${i}`, value])),
      budget,
    });
    for (const [value = null, found = null, labelValue = null, ...identity] of rows) {
      // A link may lead to a view, whose rows have no pages.
      const href = other.isView
        ? new Href(path, [pairFor(key.otherColumns[0]!, found)]).toString()
        : `${path}/${rowKey(other, identity)}`;
      referents.set(valueKey(value), { label: label ? labelValue : valueText(value), href });
    }
  };
  const isScanned = key.link?.isIndexed === false;
  if (database.file.remote && !isScanned && values.length <= MOST_SIDE_BY_SIDE)
    return void (await Promise.all(values.map((value) => lookUpSome([value]))));
  const size = isScanned ? VALUES_PER_SCAN : VALUES_PER_LOOKUP;
  for (let start = 0; start < values.length; start += size)
    await lookUpSome(values.slice(start, start + size));
}
