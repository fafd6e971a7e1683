import type { ColumnSpec } from "../../columns/column";
import type { StoreTerm } from "../../columns/operations/evaluate";
import type { Filter } from "../../columns/operations/filter";
import { tokenize, unquote } from "../../sqlite/sql-text";
import { sqlName } from "../schema/names";
import { columnSql, findColumn, type Column, type Table } from "../schema/table-info";
import type { Condition } from "../table/condition";
import { timesRise, type Term } from "./terms";

// From Datasette's filters and terms to what the column store takes.

export function specOf({ name, affinity, collation = "BINARY", field }: Column): ColumnSpec {
  return field?.stored ?? { name, affinity, collation };
}

/** Some SQL about one column, in which a field goes by the name that the store has for it. */
export function overColumn({ field }: Column, sql: string): string {
  return field ? sql.replaceAll(field.sql, field.stored.name) : sql;
}

/** Undefined for an expression that may read more than its column, or bring a collation or an affinity. */
export function storeTermOf(table: Table, term: Term): StoreTerm | undefined {
  const { column, trait } = term;
  if (term.sql === columnSql(column)) return { column: specOf(column) };
  const sql = overColumn(column, term.sql);
  const isPlain =
    !/\bcollate\b|^[(\s]*(cast\b|\+)/i.test(sql) &&
    tokenize(sql).filter((token) => !/^[()]$/.test(token)).length > 1;
  // In brackets, as a field has it, so that the two are worked out once.
  return isPlain && (trait || soleColumnIn(table, sql, column) === column)
    ? { column: specOf(column), sql: `(${sql})`, trait }
    : undefined;
}

/** @param likely The field that it may name as the store does. */
function soleColumnIn(table: Table, sql: string, likely?: Column): Column | undefined {
  const tokens = tokenize(sql);
  const named = tokens.flatMap((token, i) => {
    const isName = /^["`[]/.test(token) || sqlName(token) === token || /[^ -~]/.test(token[0]!);
    if (!isName || tokens[i + 1] === "(" || /^as$/i.test(tokens[i - 1] ?? "")) return [];
    const name = unquote(token);
    if (name === likely?.field?.stored.name) return likely;
    return (
      findColumn({ ...table, fields: [] }, name) ?? (/^(rowid|oid|_rowid_)$/i.test(name) ? [undefined] : [])
    );
  });
  return new Set(named).size === 1 ? named[0] : undefined;
}

const OPERAND = /:\w+(?: \+ 0)?|''|-?\d[\w.+-]*|\b(?:true|false)\b/g;
const COMPARISON_ONLY = /^(?:[\s(),=!<>]|\b(?:not|in|is|null|or|and)\b)*$/;

/** What a condition compares its column with, if that is all that it does. */
function operandsOf(sql: string, column: Column): string[] | undefined {
  const escaped = sqlName(specOf(column).name).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  // A computed column's operand is chosen by its value's type, which changes where text begins.
  const rest = sql
    .replace(`iif(typeof(${specOf(column).name}) = 'text',`, "('',")
    .replace(new RegExp(`(?<![:\\w])${escaped}(?!\\w)`, "g"), "");
  return COMPARISON_ONLY.test(rest.replace(OPERAND, "")) ? (rest.match(OPERAND) ?? []) : undefined;
}

export function filterOf(table: Table, { sql, expression, pair, column: named }: Condition): Filter {
  if (expression === undefined) return { sql };
  const asStored = (text: string): string => (named ? overColumn(named, text) : text);
  const column = soleColumnIn(table, asStored(expression), named);
  if (!column) return { sql };
  const operator = /__(\w+?)$/.exec(pair?.[0].slice(column.name.length) ?? "")?.[1];
  const test = asStored(sql);
  const operands = operandsOf(test, column);
  const isDay = operator === "date" && timesRise(test);
  return {
    sql,
    overColumn: test,
    term: isDay
      ? { column: specOf(column), sql: asStored(expression), trait: "rises" }
      : { column: specOf(column) },
    operands,
    isThreshold:
      !operands && /^[gl]te?$/.test(operator ?? "") && test.includes("datetime(") && timesRise(test),
  };
}
