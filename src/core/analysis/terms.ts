import type { Trait } from "../../columns/column";
import { PERIODS, type Period } from "../../common/periods";
import { literal } from "../../sqlite/literal";
import type { SqlValue } from "../../sqlite/values";
import { columnSql, type Column } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";
import { timeFormatOf } from "../times/column-times";
import { clockSql } from "../times/time-formats";

/** A value of each row, which depends on one column. */
export interface Term {
  column: Column;
  /** With no parameters. Unless it is the column itself, it has neither an affinity nor a collation of its own. */
  sql: string;
  trait?: Trait;
}

export function plainTerm(column: Column): Term {
  return { column, sql: columnSql(column) };
}

/** A finite number, or NULL. Text counts if all of it is a number, where sum() and avg() would take the rest as 0. */
export function numberTerm(column: Column): Term {
  return { column, sql: numberSql(columnSql(column)), trait: "keeps numbers" };
}

export const numberSql = (value: string): string => `case when ${isNumber(value)} then ${value} * 1 end`;

/** The second test is for a view's random(), which SQLite works out anew wherever it is named. */
const isNumber = (value: string): string =>
  `(cast(${value} as numeric) = ${value} or typeof(${value}) in ('integer', 'real')) and abs(cast(${value} as real)) < 9e999`;

/** The digits of a width, and the power of ten that they are multiplied by. */
function digitsOf(width: number): [digits: string, exponent: number] {
  const [, units, decimals = "", exponent] = /^(\d)\.?(\d+)?e(.*)$/.exec(width.toExponential())!;
  return [units + decimals, Number(exponent) - decimals.length];
}

/** The edge is read from its digits, as a filter's is: 3 × 0.1 would be a little more than 0.3. */
function edgeSql(interval: string, width: number): string {
  const [digits, exponent] = digitsOf(width);
  return `cast((${interval} * ${digits}) || 'e${exponent}' as real)`;
}

/** The lower edge of the interval that a number is in. */
export function bandTerm(column: Column, width: number): Term {
  const sql = Number.isSafeInteger(width)
    ? `cast(floor(${numberTerm(column).sql} / ${width}.0) as integer) * ${width}`
    : edgeSql(intervalTerm(column, width).sql, width);
  return { column, sql, trait: "rises" };
}

/** Which interval of a width a number is in, counted from the one that starts at 0. NULL for what is no number. */
export function intervalTerm(column: Column, width: number): Term {
  const number = `${columnSql(column)} * 1`;
  const nearest = `cast(round(${number} / ${width.toExponential()}) as integer)`;
  return {
    column,
    sql: `case when ${isNumber(columnSql(column))} then ${nearest} - (${number} < ${edgeSql(nearest, width)}) end`,
    trait: "rises",
  };
}

/** Which of some values a column has, from 0. NULL for any other. */
export function amongTerm(column: Column, values: SqlValue[]): Term {
  const name = columnSql(column);
  const cases = values.map((value, index) => `when ${name} is (${literal(value)}) then ${index}`);
  return { column, sql: cases.length > 0 ? `case ${cases.join(" ")} end` : `nullif(${name}, ${name})` };
}

/** The period that a time is in, on the clock that its cell shows, however the column holds its times. NULL for what is no time. */
export async function periodTerm(resolved: TableRequest, column: Column, period: Period): Promise<Term> {
  const name = columnSql(column);
  const format = await timeFormatOf(resolved, column);
  const sql = PERIODS[period].sql(format?.sql(name) ?? clockSql(name));
  return { column, sql, trait: timesRise(sql) && !PERIODS[period].cycle ? "rises" : undefined };
}

/** Whether a reading of times keeps the order of its values. One that assembles a date from digits does not. */
export function timesRise(sql: string): boolean {
  return !sql.includes("printf(");
}
