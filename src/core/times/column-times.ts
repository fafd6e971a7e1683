import { foldName } from "../../common/fold-name";
import type { Budget } from "../../sqlite/budget";
import type { SqlValue } from "../../sqlite/values";
import type { Database } from "../databases/database";
import { RequestError } from "../errors";
import { columnId, columnSql, findColumn, type Column } from "../schema/table-info";
import { sourceSql } from "../table/source";
import type { TableRequest } from "../table/table-request";
import { detectTimeFormat } from "./detect";
import { findTimeFormat, NOT_A_TIME, TIME_FORMATS, UTC, type TimeFormat } from "./time-formats";
import { isNamedAsTime } from "./time-names";

/** From each end of the table. Filters play no part, so a column is read the same way on every page. */
const SAMPLED_ROWS = 50;
/** Longer than any time, so that a large value is never read whole. */
const LONGEST_TIME_BYTES = 100;

const detected = new WeakMap<Database, Map<string, TimeFormat | undefined>>();

/** For a column that is asked for as a time. Undefined when SQLite's own reading applies. */
export async function timeFormatOf(resolved: TableRequest, column: Column): Promise<TimeFormat | undefined> {
  return (await timeFormatsOf(resolved, [column], () => resolved.request.budget()))[0];
}

export function mayBeTime(resolved: TableRequest, column: Column): boolean {
  return readingsOf(resolved, column).length > 0 || (!column.field?.part && isNamedAsTime(column));
}

const parsed = (text: string): [name: string, key: string] => {
  const [, name = text, key = ""] = /^(.*):(\w*)$/s.exec(text) ?? [];
  return [name, key];
};

/** The formats that the address gives a column, with `_time=COLUMN:FORMAT`. */
export function readingsOf({ request }: TableRequest, column: Column): string[] {
  const keys = [...TIME_FORMATS.map(({ key }) => key), NOT_A_TIME];
  return request.href.getAll("_time").flatMap((text) => {
    const [name, key] = parsed(text);
    if (!keys.includes(key))
      throw new RequestError(`_time=${text}: give the column, a colon, and one of ${keys.join(", ")}.`);
    return foldName(name) === foldName(column.name) ? key : [];
  });
}

export function assertTimesAreKnown({ request, table }: TableRequest): void {
  for (const text of request.href.getAll("_time")) {
    const [name] = parsed(text);
    if (!findColumn(table, name))
      throw new RequestError(`_time=${text}: ${table.name} has no column called ${name}.`);
  }
}

/** How a column is read, given the format that its values suggest. A count of seconds is in UTC already. */
export function chosenFormat(
  resolved: TableRequest,
  column: Column,
  detected: TimeFormat | undefined,
): TimeFormat | undefined {
  const readings = readingsOf(resolved, column);
  const corrected = readings.findLast((key) => key !== UTC);
  const format = corrected === undefined ? detected : findTimeFormat(corrected);
  return readings.includes(UTC) && (format?.key ?? "zoned") === "zoned" ? findTimeFormat(UTC) : format;
}

/** One statement samples all the columns that are not known yet. */
export async function timeFormatsOf(
  resolved: TableRequest,
  columns: Column[],
  startBudget: () => Budget,
): Promise<(TimeFormat | undefined)[]> {
  const { database, table } = resolved;
  const known = detected.get(database) ?? new Map<string, TimeFormat | undefined>();
  detected.set(database, known);
  const idOf = (column: Column): string => `${columnId(column)} ${sourceSql(table)}`;
  const isCorrected = (column: Column): boolean => readingsOf(resolved, column).some((key) => key !== UTC);
  const unknown = columns.filter(
    (column) => !column.field?.part && !isCorrected(column) && !known.has(idOf(column)),
  );
  if (unknown.length > 0) {
    const samples = await sample(resolved, unknown, startBudget());
    unknown.forEach((column, i) => known.set(idOf(column), detectTimeFormat(column.name, samples[i]!)));
  }
  return columns.map((column) => chosenFormat(resolved, column, known.get(idOf(column))));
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
    const name = columnSql(column);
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
