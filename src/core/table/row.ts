import type { Query } from "../../sqlite/connection";
import type { Row, SqlValue } from "../../sqlite/values";
import { RequestError } from "../errors";
import { looksNumeric, valueText } from "../formats/value-text";
import { Href, tablePath } from "../addresses/href";
import { referringPairs } from "../links/referring";
import type { Request } from "../requests/request";
import { sqlName } from "../schema/names";
import type { ForeignKey } from "../schema/schema";
import { decodeKey, identityOf } from "./keys";
import { resolveTable, type TableRequest } from "./table-request";

/** The one row that an address names. */
export interface FoundRow extends TableRequest {
  names: string[];
  row: Row;
  keyValues: SqlValue[];
  /** The WHERE clause that found it, and the query around that. */
  where: string;
  query: Required<Pick<Query, "sql" | "params">>;
  elapsedMs: number;
}

export async function findRow(request: Request): Promise<FoundRow> {
  const started = performance.now();
  const resolved = await resolveTable(request);
  const { table, database } = resolved;
  if (table.key.length === 0)
    throw new RequestError(`${table.name} is a view, so its rows have no pages.`, 404);
  const identity = identityOf(table);
  const values = decodeKey(
    request.route.key ?? "",
    identity.map(({ column }) => column),
  );
  if (!values || values.length < table.key.length) {
    const parts = table.key.map(({ column }) => column.name).join(",");
    throw new RequestError(`A row of ${table.name} is named by ${parts}.`);
  }
  const names = table.shown.map(({ name }) => name);
  const params = Object.fromEntries(values.map((value, i) => [`p${i}`, value]));
  const exact = values.map((_, i) => `${identity[i]!.sql} is :p${i}`);
  // In a column with no type, a plain 1 is the text if there is such a row, and otherwise the number.
  const loose = values.map((value, i) =>
    typeof value === "string" && looksNumeric(value) && identity[i]!.column.affinity === "BLOB"
      ? `${identity[i]!.sql} in (:p${i}, :p${i} + 0)`
      : exact[i],
  );
  for (const where of new Set([exact.join(" and "), loose.join(" and ")])) {
    const query = {
      sql: `select ${names.map(sqlName).join(", ")} from ${sqlName(table.name)} where ${where}`,
      params,
    };
    const [row] = await database.connection.all({ ...query, budget: request.budget() });
    if (!row) continue;
    const keyValues = values.slice(0, table.key.length);
    return { ...resolved, names, row, keyValues, where, query, elapsedMs: performance.now() - started };
  }
  throw new RequestError(
    `Record not found: ${table.name} has no row ${values.map(valueText).join(", ")}.`,
    404,
  );
}

/** The rows of one table that refer to a row. */
export interface Referrers {
  key: ForeignKey;
  href: string;
}

export async function referrersOf({ schema, table, database, names, row }: FoundRow): Promise<Referrers[]> {
  const keys = await schema.foreignKeysTo(table);
  return keys.flatMap((key) => {
    const values = key.otherColumns.map((column) => row[names.indexOf(column)] ?? null);
    if (values.includes(null)) return [];
    const path = tablePath(key.database ?? database.name, key.table);
    return [{ key, href: new Href(path, referringPairs(key, values)).toString() }];
  });
}

export function keyText(found: FoundRow): string[] {
  return found.keyValues.map(valueText);
}

export function rowPath({ database, table, request }: FoundRow): string {
  return `${tablePath(database.name, table.name)}/${request.route.key}`;
}
