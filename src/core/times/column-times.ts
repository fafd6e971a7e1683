import type { Budget } from "../../sqlite/budget";
import type { SqlValue } from "../../sqlite/values";
import type { Database } from "../databases/database";
import { RequestError } from "../errors";
import { sqlName } from "../schema/names";
import { findColumn, type Column } from "../schema/table-info";
import { sourceSql } from "../table/source";
import type { TableRequest } from "../table/table-request";
import { detectTimeFormat } from "./detect";
import { findTimeFormat, NOT_A_TIME, TIME_FORMATS, type TimeFormat } from "./time-formats";
import { isNamedAsTime } from "./time-names";

/** From each end of the table. Filters play no part, so a column is read the same way on every page. */
const SAMPLED_ROWS = 50;
/** Longer than any time, so that a large value is never read whole. */
const LONGEST_TIME_BYTES = 100;

const detected = new WeakMap<Database, Map<string, TimeFormat | undefined>>();

/**
 * SQL for a column as `YYYY-MM-DD HH:MM:SS`, or NULL where it holds no time. It depends only on the column's
 * value, and has no parameters.
 */
export async function timeSql(resolved: TableRequest, column: Column): Promise<string> {
  const name = sqlName(column.name);
  return (await timeFormatOf(resolved, column))?.sql(name) ?? `datetime(${name})`;
}

/** For a column that is asked for as a time. Undefined when SQLite's own reading applies. */
export async function timeFormatOf(resolved: TableRequest, column: Column): Promise<TimeFormat | undefined> {
  return (await timeFormatsOf(resolved, [column], () => resolved.request.budget()))[0];
}

/** The same, but only where the visitor has said so, or the column's name suggests a time as well as its values. */
export async function suggestedTimeFormat(
  resolved: TableRequest,
  column: Column,
): Promise<TimeFormat | undefined> {
  return mayBeTime(resolved, column) ? timeFormatOf(resolved, column) : undefined;
}

export function mayBeTime(resolved: TableRequest, column: Column): boolean {
  return corrections(resolved).has(column) || isNamedAsTime(column);
}

/** What the address's `_time=COLUMN:FORMAT` arguments say. */
export function corrections({ request, table }: TableRequest): Map<Column, string> {
  const keys = [...TIME_FORMATS.map(({ key }) => key), NOT_A_TIME];
  return new Map(
    request.href.getAll("_time").map((text) => {
      const [, name = text, key = ""] = /^(.*):(\w*)$/s.exec(text) ?? [];
      const column = findColumn(table, name);
      if (!column) throw new RequestError(`_time=${text}: ${table.name} has no column called ${name}.`);
      if (!keys.includes(key))
        throw new RequestError(`_time=${text}: give the column, a colon, and one of ${keys.join(", ")}.`);
      return [column, key];
    }),
  );
}

/** One statement samples all the columns that are not known yet. */
export async function timeFormatsOf(
  resolved: TableRequest,
  columns: Column[],
  startBudget: () => Budget,
): Promise<(TimeFormat | undefined)[]> {
  const { database, table } = resolved;
  const corrected = corrections(resolved);
  const known = detected.get(database) ?? new Map<string, TimeFormat | undefined>();
  detected.set(database, known);
  const idOf = (column: Column): string => `${sqlName(column.name)} ${sourceSql(table)}`;
  const unknown = columns.filter((column) => !corrected.has(column) && !known.has(idOf(column)));
  if (unknown.length > 0) {
    const samples = await sample(resolved, unknown, startBudget());
    unknown.forEach((column, i) => known.set(idOf(column), detectTimeFormat(column.name, samples[i]!)));
  }
  return columns.map((column) =>
    corrected.has(column) ? findTimeFormat(corrected.get(column)) : known.get(idOf(column)),
  );
}

async function sample(
  { database, table }: TableRequest,
  columns: Column[],
  budget: Budget,
): Promise<SqlValue[][]> {
  const orders =
    table.rowid && !table.isVirtual
      ? ["", " desc"].map((way) => `order by ${table.rowid!.name}${way}`)
      : [""];
  const selects = columns.flatMap((column, i) => {
    const name = sqlName(column.name);
    const isFilled = `octet_length(${name}) between 3 and ${LONGEST_TIME_BYTES}`;
    return orders.map(
      (order) =>
        `select * from (select ${i}, ${name} from ${sourceSql(table)} where ${isFilled} ${order} limit ${SAMPLED_ROWS})`,
    );
  });
  const rows = await database.connection.all({ sql: selects.join(" union all "), budget });
  return columns.map((_, i) =>
    rows.filter(([index]) => Number(index) === i).map(([, value = null]) => value),
  );
}
