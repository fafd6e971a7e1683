import type { ColumnSpec } from "../../columns/column";
import type { StoreTerm } from "../../columns/operations/evaluate";
import type { Filter } from "../../columns/operations/filter";
import { tokenize, unquote } from "../../sqlite/sql-text";
import { sqlName } from "../schema/names";
import { findColumn, type Column, type Table } from "../schema/table-info";
import type { Condition } from "../table/condition";
import { timesRise, type Term } from "./terms";

// From Datasette's filters and terms to what the column store takes.

export function specOf({ name, affinity, collation = "BINARY" }: Column): ColumnSpec {
  return { name, affinity, collation };
}

/** Undefined for an expression that may read more than its column, or bring a collation or an affinity. */
export function storeTermOf(table: Table, { column, sql, trait }: Term): StoreTerm | undefined {
  if (sql === sqlName(column.name)) return { column: specOf(column) };
  const isPlain =
    !/\bcollate\b|^[(\s]*(cast\b|\+)/i.test(sql) &&
    tokenize(sql).filter((token) => !/^[()]$/.test(token)).length > 1;
  return isPlain && (trait || soleColumnIn(table, sql) === column)
    ? { column: specOf(column), sql, trait }
    : undefined;
}

function soleColumnIn(table: Table, sql: string): Column | undefined {
  const tokens = tokenize(sql);
  const named = tokens.flatMap((token, i) => {
    const isName = /^["`[]/.test(token) || sqlName(token) === token || /[^ -~]/.test(token[0]!);
    if (!isName || tokens[i + 1] === "(" || /^as$/i.test(tokens[i - 1] ?? "")) return [];
    const name = unquote(token);
    return findColumn(table, name) ?? (/^(rowid|oid|_rowid_)$/i.test(name) ? [undefined] : []);
  });
  return new Set(named).size === 1 ? named[0] : undefined;
}

const OPERAND = /:\w+(?: \+ 0)?|''|-?\d[\w.+-]*|\b(?:true|false)\b/g;
const COMPARISON_ONLY = /^(?:[\s(),=!<>]|\b(?:not|in|is|null|or|and)\b)*$/;

/** What a condition compares its column with, if that is all that it does. */
function operandsOf(sql: string, column: Column): string[] | undefined {
  const escaped = sqlName(column.name).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const rest = sql.replace(new RegExp(`(?<![:\\w])${escaped}(?!\\w)`, "g"), "");
  return COMPARISON_ONLY.test(rest.replace(OPERAND, "")) ? (rest.match(OPERAND) ?? []) : undefined;
}

export function filterOf(table: Table, { sql, expression, pair, term }: Condition): Filter {
  if (term) return { sql, term: storeTermOf(table, term) };
  const column = expression === undefined ? undefined : soleColumnIn(table, expression);
  if (!column) return { sql };
  const operator = /__(\w+?)$/.exec(pair?.[0].slice(column.name.length) ?? "")?.[1];
  const operands = operandsOf(sql, column);
  const isDay = operator === "date" && timesRise(sql);
  return {
    sql,
    term: isDay ? { column: specOf(column), sql: expression, trait: "rises" } : { column: specOf(column) },
    operands,
    isThreshold: !operands && /^[gl]te?$/.test(operator ?? "") && sql.includes("datetime(") && timesRise(sql),
  };
}
