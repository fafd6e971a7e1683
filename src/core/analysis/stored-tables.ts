import { LocalSource, type PageLayout } from "../../columns/filling/local-source";
import { Judge } from "../../columns/judge";
import { PublishedSource } from "../../columns/published/published-source";
import type { ReadingSource, TableSpec } from "../../columns/source";
import type { ColumnStore } from "../../columns/store";
import { StoredTable } from "../../columns/stored-table";
import { foldName } from "../../common/fold-name";
import { tokenize } from "../../sqlite/sql-text";
import { own } from "../config/lookup";
import type { Database } from "../databases/database";
import type { Instance } from "../databases/instance";
import { sqlName } from "../schema/names";
import type { Column, Table } from "../schema/table-info";

const VIRTUAL_GENERATED = 2;

/** By a table's columns, which the copies that requests add their fields to share. */
const opened = new WeakMap<Column[], Promise<StoredTable<ReadingSource> | undefined>>();
const judges = new WeakMap<Database, Judge>();

/** A table's place in the column store. Undefined where there is no store, or SQL is as good or the only way. */
export function storedTableFor(
  instance: Instance,
  database: Database,
  table: Table,
): Promise<StoredTable<ReadingSource> | undefined> {
  const { store } = instance;
  if (!store || table.isView || table.isVirtual) return Promise.resolve(undefined);
  if (database.file.remote && !own(database.file.published?.tables, table.name))
    return Promise.resolve(undefined);
  if (!opened.has(table.columns)) {
    const opening = open(instance, store, database, table);
    opened.set(table.columns, opening);
    opening.catch(() => opened.delete(table.columns));
  }
  return opened.get(table.columns)!;
}

async function open(
  instance: Instance,
  store: ColumnStore,
  database: Database,
  table: Table,
): Promise<StoredTable<ReadingSource> | undefined> {
  const { connection, file } = database;
  const [name, rowid] = [sqlName(table.name), table.rowid?.name];
  const words = tokenize(foldName(table.sql));
  // Its rows are read in steps, each from the key where the last one ended.
  if (
    !rowid &&
    (table.key.length === 0 || table.nullableKey || !words.includes("without") || words.includes("desc"))
  )
    return undefined;
  const published = own(file.published?.tables, table.name);
  const bounds =
    rowid && !published ? `(select min(${rowid}) from ${name}), (select max(${rowid}) from ${name})` : "0, 0";
  const isLarge = published
    ? "1"
    : `exists (select 1 from ${name} limit 1 offset ${store.options.smallRowCount})`;
  const [row] = await connection.all({
    sql: `select ${bounds}, rootpage, exists (select 1 from pragma_index_list(:table) where origin = 'pk')
      from sqlite_master where type = 'table' and name = :table and ${isLarge}`,
    params: { table: table.name },
  });
  if (!row) return undefined;
  const [least, most, rootPage, hasKeyIndex] = row;
  const byRowid =
    published?.byRowid ??
    (rowid !== undefined && [least, most].every((bound) => Number.isSafeInteger(Number(bound))));
  const spec: TableSpec = {
    name: table.name,
    connection,
    byRowid,
    order: rowid ? [rowid] : table.key.map(({ sql }) => sql),
  };
  const alias = rowid && !hasKeyIndex ? table.primaryKey[0] : undefined;
  const judge = await judgeFor(instance, store, database);
  // A record has a place for the rowid's alias, but holds NULL there.
  const stored = table.columns
    .filter(({ hidden }) => hidden !== VIRTUAL_GENERATED)
    .map((column) => column.name);
  const layout: PageLayout | undefined =
    byRowid && judge.encoding === "UTF-8" && file.source
      ? { bytes: file.source, rootPage: Number(rootPage), stored }
      : undefined;
  const source: ReadingSource = published
    ? new PublishedSource(table.name, published, file.published!.files)
    : new LocalSource(spec, judge, store.options.stepRows, layout);
  const version = file.versions?.get(foldName(table.name));
  return new StoredTable(
    spec,
    source,
    judge,
    store,
    byRowid ? [rowid!, ...(alias ? [alias.name] : [])] : [],
    {
      name: JSON.stringify([database.name, table.name]),
      versionOf: (column = "") => `${version?.rows ?? ""} ${version?.columns.get(foldName(column)) ?? ""}`,
    },
  );
}

export async function judgeFor(
  { engines }: Instance,
  store: ColumnStore,
  database: Database,
): Promise<Judge> {
  const engine = await engines.primary;
  const [[encoding] = []] = await database.connection.all({ sql: "select encoding from pragma_encoding" });
  if (!judges.has(database)) {
    const judge = new Judge(engine, encoding as string, database.functions);
    judges.set(database, judge);
    store.cleanUps.push(() => judge.close());
  }
  return judges.get(database)!;
}
