import { foldName } from "../../common/fold-name";
import type { ChangeResult } from "../../sqlite/writing/editable-database";
import { quoteName } from "../../sqlite/sql-text";
import type { SqlValue } from "../../sqlite/values";
import { RequestError } from "../errors";
import { valueJson } from "../formats/value-json";
import { jsonReply, type Reply } from "../formats/reply";
import type { Request } from "../requests/request";
import { findColumn, type Table } from "../schema/table-info";
import { findRow, keyText } from "../table/row";
import { resolveTable, type TableRequest } from "../table/table-request";
import { assertKeys, rowsOf, toRow, type Body, type NewRow } from "./body";
import type { Draft } from "./draft";

/** The table, once the actor is known to be allowed each action on it. */
export async function writableTable(request: Request, ...actions: (string | false)[]): Promise<TableRequest> {
  const resolved = await resolveTable(request);
  const { database, table } = resolved;
  for (const action of actions)
    if (action) request.instance.permissions.assert(action, { database: database.name, table: table.name });
  if (table.isView)
    throw new RequestError(`${table.name} is a view, which cannot be changed. Change its tables.`);
  return resolved;
}

export function fire(draft: Draft, name: string, { database, table }: TableRequest, more: object = {}): void {
  draft.events.push({ name, properties: { database: database.name, table: table.name, ...more } });
}

/** The type for a new column: the narrowest that holds all of its values. */
export function typeFor(column: string, rows: NewRow[]): string {
  const values = rows.map((row) => row.get(column) ?? null).filter((value) => value !== null);
  if (values.length === 0 || values.some((value) => typeof value === "string")) return "TEXT";
  if (values.some((value) => value instanceof Uint8Array)) return "BLOB";
  return values.every((value) => typeof value === "bigint") ? "INTEGER" : "REAL";
}

export function columnsOf(rows: NewRow[]): string[] {
  return [...new Map(rows.flatMap((row) => [...row.keys()]).map((name) => [foldName(name), name])).values()];
}

/** Adds the columns that the rows have and the table lacks, if `alter` asks for that. */
export async function fitColumns(
  resolved: TableRequest,
  rows: NewRow[],
  alter: unknown,
  draft: Draft,
): Promise<void> {
  const { request, database, table } = resolved;
  const missing = columnsOf(rows).filter((name) => !findColumn(table, name));
  if (missing.length === 0) return;
  if (!alter) {
    const row = rows.findIndex((one) => missing.some((name) => one.has(name)));
    throw new RequestError(
      `Row ${row} has invalid columns: ${missing.join(", ")}. Pass "alter": true to add them.`,
    );
  }
  request.instance.permissions.assert("alter-table", { database: database.name, table: table.name });
  for (const name of missing) {
    await draft.run({
      sql: `alter table ${quoteName(table.name)} add column ${quoteName(name)} ${typeFor(name, rows)}`,
    });
  }
  fire(draft, "alter-table", resolved, {
    before_schema: table.sql,
    after_schema: await tableSql(table.name, draft),
  });
}

export async function tableSql(name: string, draft: Draft): Promise<string> {
  return (await draft.run({ sql: "select sql from sqlite_master where name = :name", params: { name } }))
    .rows[0]![0] as string;
}

function bound(
  row: NewRow,
  prefix = "v",
): { names: string[]; marks: string[]; params: Record<string, SqlValue> } {
  const entries = [...row.values()].map((value, i) => [`${prefix}${i}`, value] as const);
  return {
    names: [...row.keys()].map(quoteName),
    marks: entries.map(([name]) => `:${name}`),
    params: Object.fromEntries(entries),
  };
}

/** Every column, and the rowid where that is the key. */
function returning(table: Table | undefined): string {
  const rowid = table?.primaryKey.length === 0 && table.rowid?.name;
  return table?.isVirtual ? "" : ` returning ${rowid ? `${rowid} as ${rowid}, ` : ""}*`;
}

export function conflictClause({ ignore, replace }: Body): string {
  if (ignore && replace) throw new RequestError('Cannot use "ignore" and "replace" at the same time');
  return ignore ? " or ignore" : replace ? " or replace" : "";
}

export function insertRow(
  name: string,
  row: NewRow,
  onConflict: string,
  draft: Draft,
  table?: Table,
): Promise<ChangeResult> {
  const { names, marks, params } = bound(row);
  const values = row.size > 0 ? `(${names.join(", ")}) values (${marks.join(", ")})` : "default values";
  return draft.run({
    sql: `insert${onConflict} into ${quoteName(name)} ${values}${returning(table)}`,
    params,
  });
}

function updateRow(
  table: Table,
  values: NewRow,
  where: string,
  whereParams: object,
  draft: Draft,
): Promise<ChangeResult> {
  const { names, marks, params } = bound(values);
  const sql = `update ${quoteName(table.name)} set ${names.map((name, i) => `${name} = ${marks[i]}`).join(", ")} where ${where}`;
  return draft.run({ sql: sql + returning(table), params: { ...params, ...whereParams } });
}

function done(results: ChangeResult[], wantsRows: unknown, status = 200): Reply {
  const rows = results.flatMap(({ columns, rows }) =>
    rows.map((row) => new Map(columns.map((name, i) => [name, valueJson(row[i] ?? null)]))),
  );
  return jsonReply({ ok: true, rows: wantsRows ? rows : undefined }, status);
}

export async function insert(request: Request, body: Body, draft: Draft): Promise<Reply> {
  const resolved = await writableTable(request, "insert-row", Boolean(body.replace) && "update-row");
  assertKeys(body, ["row", "rows", "return", "ignore", "replace", "alter"]);
  const rows = rowsOf(body, request.instance.settings.max_insert_rows);
  const onConflict = conflictClause(body);
  await fitColumns(resolved, rows, body.alter, draft);
  const results = [];
  for (const row of rows)
    results.push(await insertRow(resolved.table.name, row, onConflict, draft, resolved.table));
  fire(draft, "insert-rows", resolved, {
    num_rows: rows.length,
    ignore: Boolean(body.ignore),
    replace: Boolean(body.replace),
  });
  return done(results, body.return || body.row, 201);
}

export async function upsert(request: Request, body: Body, draft: Draft): Promise<Reply> {
  const resolved = await writableTable(request, "insert-row", "update-row");
  const { table } = resolved;
  assertKeys(body, ["row", "rows", "return", "alter"]);
  const rows = rowsOf(body, request.instance.settings.max_insert_rows);
  await fitColumns(resolved, rows, body.alter, draft);
  const results = [];
  for (const [index, row] of rows.entries()) {
    const key = new Map(table.key.map(({ column }) => [column.name, row.get(column.name) ?? null]));
    const missing = [...key].filter(([, value]) => value === null).map(([name]) => `"${name}"`);
    if (missing.length > 0)
      throw new RequestError(`Row ${index} is missing primary key column(s): ${missing.join(", ")}`);
    const { marks, params } = bound(key, "k");
    // Not ON CONFLICT, which would hold a row that exists to the NOT NULL columns that it leaves out.
    const updated = await updateRow(
      table,
      row,
      table.key.map(({ sql }, i) => `${sql} = ${marks[i]}`).join(" and "),
      params,
      draft,
    );
    results.push(updated.changes > 0 ? updated : await insertRow(table.name, row, "", draft, table));
  }
  fire(draft, "upsert-rows", resolved, { num_rows: rows.length });
  return done(results, body.return);
}

export async function update(request: Request, body: Body, draft: Draft): Promise<Reply> {
  await writableTable(request, "update-row");
  const found = await findRow(request);
  assertKeys(body, ["update", "return", "alter"]);
  const values = toRow(body.update, "update");
  if (values.size === 0) throw new RequestError('"update" must name at least one column');
  await fitColumns(found, [values], body.alter, draft);
  const result = await updateRow(found.table, values, found.where, found.query.params, draft);
  fire(draft, "update-row", found, { pks: keyText(found) });
  return done([result], body.return);
}

export async function deleteRow(request: Request, _body: Body, draft: Draft): Promise<Reply> {
  await writableTable(request, "delete-row");
  const found = await findRow(request);
  await draft.run({
    sql: `delete from ${quoteName(found.table.name)} where ${found.where}`,
    params: found.query.params,
  });
  fire(draft, "delete-row", found, { pks: keyText(found) });
  return done([], false);
}
