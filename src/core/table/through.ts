import { isRecord } from "../../common/is-record";
import { RequestError } from "../errors";
import { isJson } from "../formats/is-json";
import { writtenSql } from "../links/matching";
import { sqlName } from "../schema/names";
import type { Schema } from "../schema/schema";
import { findColumn, type Table } from "../schema/table-info";
import type { Binder, Condition } from "./condition";

/** `_through`: the rows that a row of another table refers to. */
export async function throughCondition(
  json: string,
  table: Table,
  schema: Schema,
  binder: Binder,
): Promise<Condition> {
  const through: unknown = isJson(json) && JSON.parse(json);
  const {
    table: otherName,
    column: columnName,
    value,
  } = isRecord(through) ? through : ({} as Record<string, unknown>);
  const isScalar = typeof value === "string" || typeof value === "number";
  if (typeof otherName !== "string" || typeof columnName !== "string" || !isScalar) {
    throw new RequestError('_through must be JSON with three keys: {"table": …, "column": …, "value": …}.');
  }
  if (!schema.entry(otherName))
    throw new RequestError(`_through names a table that does not exist: ${otherName}`);
  const other = await schema.table(otherName);
  const column = findColumn(other, columnName);
  if (!column)
    throw new RequestError(`_through names a column that ${other.name} does not have: ${columnName}`);
  const key = (await schema.foreignKeysTo(table)).find(
    (candidate) => candidate.table === other.name && candidate.database === candidate.otherDatabase,
  );
  if (!key)
    throw new RequestError(
      `_through needs a foreign key from ${other.name} to ${table.name}; there is none.`,
    );

  const compared = (name: string): string => (key.link ? writtenSql(sqlName(name)) : sqlName(name));
  const [ours, theirs] = [key.otherColumns, key.columns].map((names) => names.map(compared).join(", "));
  const matches = `${sqlName(column.name)} = ${binder.bind(String(value))}${typeof value === "number" ? " + 0" : ""}`;
  return {
    sql: `(${ours}) in (select ${theirs} from ${sqlName(other.name)} where ${matches})`,
    pair: ["_through", json],
    description: `${other.name}.${column.name} = "${value}"`,
    plainWords: `has ${other.name} whose ${column.name} is “${value}”`,
  };
}
