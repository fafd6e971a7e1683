import type { Trait } from "../../columns/operations/evaluate";
import { ISO_GLOB } from "../../common/iso-dates";
import { PERIODS, type Period } from "../../common/periods";
import { literal } from "../../sqlite/literal";
import type { SqlValue } from "../../sqlite/values";
import { sqlName } from "../schema/names";
import type { Column } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";
import { timeFormatOf } from "../times/column-times";

/** A value of each row, which depends on one column. */
export interface Term {
  column: Column;
  /** With no parameters. Unless it is the column itself, it has neither an affinity nor a collation of its own. */
  sql: string;
  trait?: Trait;
  /** Given for a product, which alone depends on two columns. */
  factors?: [Term, Term];
}

export function plainTerm(column: Column): Term {
  return { column, sql: sqlName(column.name) };
}

/** A finite number, or NULL. Text counts if all of it is a number, where sum() and avg() would take the rest as 0. */
export function numberTerm(column: Column): Term {
  return {
    column,
    sql: `case when ${isNumber(column)} then ${sqlName(column.name)} * 1 end`,
    trait: "keeps numbers",
  };
}

function isNumber(column: Column): string {
  const name = sqlName(column.name);
  return `cast(${name} as numeric) = ${name} and abs(cast(${name} as real)) < 9e999`;
}

export function productTerm(left: Term, right: Term): Term {
  return { column: right.column, sql: `${left.sql} * ${right.sql}`, factors: [left, right] };
}

/** Which interval of a width a number is in, counted from the one that starts at 0. NULL for what is no number. */
export function intervalTerm(column: Column, width: number): Term {
  const [, units, decimals = "", exponent] = /^(\d)\.?(\d+)?e(.*)$/.exec(width.toExponential())!;
  const number = `${sqlName(column.name)} * 1`;
  const nearest = `cast(round(${number} / ${width.toExponential()}) as integer)`;
  // The edge is read from its digits, as a filter's is: 3 × 0.1 would be a little more than 0.3.
  const edge = `cast((${nearest} * ${units}${decimals}) || 'e${Number(exponent) - decimals.length}' as real)`;
  return {
    column,
    sql: `case when ${isNumber(column)} then ${nearest} - (${number} < ${edge}) end`,
    trait: "rises",
  };
}

/** Which of some values a column has, from 0. NULL for any other. */
export function amongTerm(column: Column, values: SqlValue[]): Term {
  const name = sqlName(column.name);
  const cases = values.map((value, index) => `when ${name} is (${literal(value)}) then ${index}`);
  return { column, sql: cases.length > 0 ? `case ${cases.join(" ")} end` : `nullif(${name}, ${name})` };
}

/** The period that a time is in, as text, however the column holds its times. NULL for what is no time. */
export async function periodTerm(resolved: TableRequest, column: Column, period: Period): Promise<Term> {
  const name = sqlName(column.name);
  const format = await timeFormatOf(resolved, column);
  // SQLite would take a bare number for a Julian day, and does not read a month without its day.
  const asWritten = `iif(${name} glob '${ISO_GLOB}', iif(length(${name}) = 7, ${name} || '-01', ${name}), null)`;
  const sql = PERIODS[period].sql(format?.sql(name) ?? asWritten);
  return { column, sql, trait: timesRise(sql) && !PERIODS[period].cycle ? "rises" : undefined };
}

/** Whether a reading of times keeps the order of its values. One that assembles a date from digits does not. */
export function timesRise(sql: string): boolean {
  return !sql.includes("printf(");
}
