import { LocalSource } from "../../../columns/filling/local-source";
import { ProjectedSource } from "../../../columns/filling/projected-source";
import type { ColumnSource, TableSpec } from "../../../columns/source";
import type { ColumnStore } from "../../../columns/store";
import { StoredTable } from "../../../columns/stored-table";
import type { Database } from "../../databases/database";
import type { Instance } from "../../databases/instance";
import { attempt } from "../../errors";
import type { Request } from "../../requests/request";
import type { Table } from "../../schema/table-info";
import { sourceSql } from "../../table/source";
import { resolveTable } from "../../table/table-request";
import { planOf } from "../plans";
import { judgeFor, storedTableFor } from "../stored-tables";
import { isCollated, isSettled } from "./program";
import { BASE_ROWID, projectionOf, type Projection } from "./projection";

/** Queries have no end, and each keeps its rowids outside the cache of columns. */
const MOST_OPEN = 8;

export interface StoredView {
  table: StoredTable;
  /** Absent for a view that SQLite must read. */
  projection?: Projection;
}

/** By their SQL, the one least recently used first. */
const opened = new WeakMap<Database, Map<string, Promise<StoredView | undefined>>>();

/** The place of a view, or of a query's result, in the column store. Undefined where SQL is as good or the only way. */
export function storedViewFor(
  instance: Instance,
  database: Database,
  view: Table,
): Promise<StoredView | undefined> {
  const known = opened.get(database) ?? new Map<string, Promise<StoredView | undefined>>();
  opened.set(database, known);
  const key = sourceSql(view);
  const opening = known.get(key) ?? open(instance, instance.store!, database, view);
  known.delete(key);
  known.set(key, opening);
  opening.catch(() => known.delete(key));
  for (const [oldest, closing] of [...known].slice(0, -MOST_OPEN)) {
    known.delete(oldest);
    closing.then((one) => one?.table.forget()).catch(() => undefined);
  }
  return opening;
}

/** The same for whatever a request names. Undefined for anything but a view or a result, and if it cannot be read. */
export async function storedViewAt(request: Request): Promise<StoredView | undefined> {
  const { value } = await attempt(async () => {
    const { database, table } = await resolveTable(request);
    return table.isView ? storedViewFor(request.instance, database, table) : undefined;
  });
  return value;
}

async function open(
  instance: Instance,
  store: ColumnStore,
  database: Database,
  view: Table,
): Promise<StoredView | undefined> {
  if (!(await isSettled(database, view))) return undefined;
  const { connection } = database;
  const from = sourceSql(view);
  const plan = await planOf(database, `select * from ${from}`, {});
  const collated = new Set<string>();
  // A stand-in column would not compare these as the view does.
  const mayCollate = /\bcollate\b/i.test(from) || (await declaresCollations(database));
  for (const { name } of mayCollate ? view.columns : [])
    if (await isCollated(database, view, name)) collated.add(name);
  const stored = async (
    spec: TableSpec,
    source: (judge: StoredTable["judge"]) => ColumnSource,
  ): Promise<StoredTable> => {
    const judge = await judgeFor(instance, store, database);
    const table = new StoredTable(spec, source(judge), judge, store, spec.order);
    table.leaveToSql(collated);
    return table;
  };

  const projection = await projectionOf(instance, database, view);
  if (projection) {
    const base = await storedTableFor(instance, database, projection.base);
    if (!base?.spec.byRowid || (plan.startsWith("SEARCH") && !(await isLarge(database, store, from))))
      return undefined;
    const spec = {
      name: view.name,
      from: projection.from,
      connection,
      order: [BASE_ROWID],
      byRowid: true,
      isOrderedOtherwise: projection.order.length > 0,
    };
    const columns = new Map([...projection.columns].filter(([name]) => !collated.has(name)));
    return {
      projection,
      table: await stored(
        spec,
        () => new ProjectedSource(base, columns, [...projection.where, ...projection.joinFilters]),
      ),
    };
  }
  // Such a compound may have no end, or parts that each compare in their own way.
  const isUnruly = /COMPOUND|MERGE|RECURSIVE/.test(plan) && /CO-ROUTINE|MATERIALIZE/.test(plan);
  if (database.file.remote || isUnruly) return undefined;
  const unkeyed = view.columns.map(({ name }) => name);
  const spec = { name: view.name, from, connection, order: [], byRowid: false, unkeyed };
  return { table: await stored(spec, (judge) => new LocalSource(spec, judge, store.options.stepRows)) };
}

async function declaresCollations({ connection }: Database): Promise<boolean> {
  return (
    (await connection.all({ sql: "select 1 from sqlite_master where sql like '%collate%' limit 1" })).length >
    0
  );
}

/** For a view whose rows an index finds. Counting those of a remote one would be a download. */
async function isLarge({ connection, file }: Database, store: ColumnStore, from: string): Promise<boolean> {
  const sql = `select 1 from ${from} limit 1 offset ${store.options.smallRowCount}`;
  return !file.remote && (await connection.all({ sql })).length > 0;
}
