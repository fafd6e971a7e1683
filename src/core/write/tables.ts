import { isRecord } from "../../common/is-record";
import { readableLiteral } from "../../sqlite/literal";
import { quoteName } from "../../sqlite/sql-text";
import { own } from "../config/lookup";
import { RequestError } from "../errors";
import { jsonReply, type Reply } from "../formats/reply";
import { tablePath } from "../addresses/href";
import { askedAt } from "../requests/asked";
import { Request } from "../requests/request";
import type { Schema } from "../schema/schema";
import { assertKeys, rowsOf, storedValue, type Body, type NewRow } from "./body";
import type { Draft } from "./draft";
import {
  columnsOf,
  conflictClause,
  fire,
  fitColumns,
  insertRow,
  tableSql,
  typeFor,
  writableTable,
} from "./rows";

const TYPES = { text: "TEXT", integer: "INTEGER", float: "REAL", blob: "BLOB" };
const DEFAULT_EXPRESSIONS = {
  current_timestamp: "CURRENT_TIMESTAMP",
  current_date: "CURRENT_DATE",
  current_time: "CURRENT_TIME",
  current_unixtime: "(CAST(strftime('%s', 'now') AS INTEGER))",
  current_unixtime_ms: "(CAST((julianday('now') - 2440587.5) * 86400000 AS INTEGER))",
};

function oneOf(choices: Record<string, string>, given: unknown, what: string): string {
  const chosen = typeof given === "string" ? own(choices, given) : undefined;
  if (chosen) return chosen;
  throw new RequestError(
    `Unsupported ${what}: ${JSON.stringify(String(given))}. Use ${Object.keys(choices).join(", ")}.`,
  );
}

/** A column's name, and what follows it in CREATE TABLE. */
function describedColumn(column: unknown, schema: Schema): [string, string] {
  if (!isRecord(column) || typeof column.name !== "string" || !column.name)
    throw new RequestError("Column name is required");
  assertKeys(column, ["name", "type", "not_null", "default", "default_expr", "fk_table", "fk_column"]);
  const parts = [oneOf(TYPES, column.type ?? "text", "column type")];
  if (column.not_null) parts.push("NOT NULL");
  if (column.default_expr)
    parts.push(`DEFAULT ${oneOf(DEFAULT_EXPRESSIONS, column.default_expr, "default_expr")}`);
  else if (column.default !== undefined)
    parts.push(`DEFAULT ${readableLiteral(storedValue(column.default))}`);
  if (column.fk_table !== undefined) {
    const other = typeof column.fk_table === "string" && schema.entry(column.fk_table);
    if (!other) throw new RequestError(`The fk_table of ${column.name} does not exist`);
    parts.push(
      `REFERENCES ${quoteName(other.name)}${typeof column.fk_column === "string" ? `(${quoteName(column.fk_column)})` : ""}`,
    );
  }
  return [column.name, parts.join(" ")];
}

function keyOf({ pk, pks }: Body): string[] {
  if (pk !== undefined && pks !== undefined) throw new RequestError("Cannot specify both pk and pks");
  const key = pk === undefined ? (pks ?? []) : [pk];
  if (!Array.isArray(key) || key.some((name) => typeof name !== "string"))
    throw new RequestError("pk must be a string, and pks a list of them");
  return key as string[];
}

function createSql(name: string, body: Body, rows: NewRow[] | undefined, schema: Schema): string {
  if (!rows && !Array.isArray(body.columns))
    throw new RequestError("columns, rows or row is required, and columns must be a list");
  const columns = rows
    ? columnsOf(rows).map((column): [string, string] => [column, typeFor(column, rows)])
    : (body.columns as unknown[]).map((column) => describedColumn(column, schema));
  const key = keyOf(body);
  if (key.length === 1 && !columns.some(([column]) => column === key[0]))
    columns.unshift([key[0]!, "INTEGER"]);
  if (columns.length === 0) throw new RequestError("A table needs at least one column");
  const isLoneKey = (column: string): boolean => key.length === 1 && key[0] === column;
  const lines = columns.map(
    ([column, rest]) => `${quoteName(column)} ${rest}${isLoneKey(column) ? " PRIMARY KEY" : ""}`,
  );
  if (key.length > 1) lines.push(`PRIMARY KEY (${key.map(quoteName).join(", ")})`);
  return `CREATE TABLE ${quoteName(name)} (\n   ${lines.join(",\n   ")}\n)`;
}

export async function create(request: Request, body: Body, draft: Draft): Promise<Reply> {
  const { database, instance } = request;
  instance.permissions.assert("create-table", { database: database.name });
  assertKeys(body, ["table", "columns", "row", "rows", "pk", "pks", "ignore", "replace", "alter"]);
  const { table: name, ignore, replace } = body;
  if (typeof name !== "string" || !name) throw new RequestError("Table is required");
  if (/^sqlite_|\n/i.test(name)) throw new RequestError("Invalid table name");
  const rows = body.row || body.rows ? rowsOf(body, instance.settings.max_insert_rows) : undefined;
  if (rows && body.columns) throw new RequestError("Cannot specify columns with rows or row");
  if ((ignore || replace) && !(rows && keyOf(body).length > 0))
    throw new RequestError("ignore and replace require row or rows, and pk or pks");
  const resource = { database: database.name, table: name };
  if (rows) instance.permissions.assert("insert-row", resource);
  if (replace) instance.permissions.assert("update-row", resource);

  const schema = await database.schema();
  const path = tablePath(database.name, name);
  const existing = rows && schema.entry(name);
  if (existing) {
    const resolved = await writableTable(new Request(instance, askedAt(path), request.job));
    const [asked, actual] = [keyOf(body), resolved.table.primaryKey.map((column) => column.name)];
    if (asked.length > 0 && asked.toSorted().join() !== actual.toSorted().join())
      throw new RequestError("pk cannot be changed for existing table");
    await fitColumns(resolved, rows, body.alter, draft);
  } else {
    const sql = createSql(name, body, rows, schema);
    await draft.run({ sql });
    draft.events.push({ name: "create-table", properties: { ...resource, schema: sql } });
  }
  if (rows) {
    for (const row of rows) await insertRow(name, row, conflictClause(body), draft);
    const properties = {
      ...resource,
      num_rows: rows.length,
      ignore: Boolean(ignore),
      replace: Boolean(replace),
    };
    draft.events.push({ name: "insert-rows", properties });
  }
  const urls = { table_url: path, table_api_url: `${path}.json` };
  return jsonReply(
    {
      ok: true,
      ...resource,
      ...urls,
      schema: await tableSql(existing ? existing.name : name, draft),
      row_count: rows?.length,
    },
    201,
  );
}

export async function drop(request: Request, body: Body, draft: Draft): Promise<Reply> {
  const resolved = await writableTable(request, "drop-table");
  const { database, table, schema } = resolved;
  if (body.confirm !== true) {
    const [row] = await database.connection.all({
      sql: `select count(*) from ${quoteName(table.name)}`,
      budget: request.budget(),
    });
    return jsonReply({
      ok: true,
      database: database.name,
      table: table.name,
      row_count: row![0],
      message: 'Pass "confirm": true to confirm',
    });
  }
  const index = schema.fullTextIndex(table.name);
  for (const name of new Set([table.name, index?.name ?? table.name]))
    await draft.run({ sql: `drop table ${quoteName(name)}` });
  fire(draft, "drop-table", resolved);
  return jsonReply({ ok: true });
}
