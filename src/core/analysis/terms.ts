import type { Trait } from "../../columns/operations/evaluate";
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
}

/** By period, the format of its text. */
export const PERIODS = {
  year: "%Y",
  month: "%Y-%m",
  day: "%Y-%m-%d",
  hour: "%Y-%m-%d %H:00",
  minute: "%Y-%m-%d %H:%M",
  second: "%Y-%m-%d %H:%M:%S",
};
export type Period = keyof typeof PERIODS;

export function plainTerm(column: Column): Term {
  return { column, sql: sqlName(column.name) };
}

/** A finite number, or NULL. Text counts if all of it is a number, where sum() and avg() would take the rest as 0. */
export function numberTerm(column: Column): Term {
  const name = sqlName(column.name);
  const sql = `case when cast(${name} as numeric) = ${name} and abs(cast(${name} as real)) < 9e999 then ${name} * 1 end`;
  return { column, sql, trait: "keeps numbers" };
}

/** Text or NULL, so that 1 and '1' are one value. Every BLOB is the empty one. */
export function textTerm(column: Column): Term {
  const name = sqlName(column.name);
  return { column, sql: `iif(typeof(${name}) = 'blob', x'', cast(${name} as text))`, trait: "keeps text" };
}

/** Which interval of a width a number is in, counted from the one that starts at 0. NULL for what is no number. */
export function intervalTerm(column: Column, width: number): Term {
  // The nudge keeps 0.3 / 0.1 from falling short of 3.
  return {
    column,
    sql: `floor((${numberTerm(column).sql}) / ${width.toExponential()} + 1e-9)`,
    trait: "rises",
  };
}

/** The period that a time is in, as text, however the column holds its times. NULL for what is no time. */
export async function periodTerm(resolved: TableRequest, column: Column, period: Period): Promise<Term> {
  const name = sqlName(column.name);
  const format = await timeFormatOf(resolved, column);
  // SQLite would take a bare number for a Julian day, and does not read a month without its day.
  const asWritten = `iif(${name} glob '[0-9][0-9][0-9][0-9]-[0-9][0-9]*', iif(length(${name}) = 7, ${name} || '-01', ${name}), null)`;
  const sql = `strftime('${PERIODS[period]}', ${format?.sql(name) ?? asWritten})`;
  return { column, sql, trait: timesRise(sql) ? "rises" : undefined };
}

/** Whether a reading of times keeps the order of its values. One that assembles a date from digits does not. */
export function timesRise(sql: string): boolean {
  return !sql.includes("printf(");
}
