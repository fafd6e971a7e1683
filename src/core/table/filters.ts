import { isolated } from "../../common/direction";
import { readableText } from "../../common/stray-bytes";
import type { Unit } from "../config/units";
import { isJson } from "../formats/is-json";
import { jsonTokens } from "../formats/json-text";
import { looksNumeric, startsAsDate } from "../formats/value-text";
import type { Pair } from "../addresses/href";
import { columnSql, findColumn, headingOf, isUntyped, type Column, type Table } from "../schema/table-info";
import type { Times } from "../times/asked-times";
import type { Binder, Condition } from "./condition";
import { comparesWithOne } from "./filter-pairs";
import { elementsIn, OPERATORS, type Operator } from "./operators";
import { unitOf, type TableRequest } from "./table-request";

export interface Filters {
  conditions: Condition[];
  /** A sentence for each filter that could not be applied. */
  warnings: string[];
}

export function isFilterKey(key: string): boolean {
  return !key.startsWith("_") || key.includes("__");
}

/** The `column__operator=value` arguments of an address. */
export function columnFilters(resolved: TableRequest, binder: Binder, times?: Times): Filters {
  const { request, table, asTyped } = resolved;
  const { href, instance } = request;
  const operators = [...OPERATORS, ...instance.facetTypes.flatMap((type) => type.ownOperators ?? [])];
  const filters: Filters = { conditions: [], warnings: [] };
  // Datasette describes them in this order.
  const pairs = href.pairs
    .filter(([key]) => isFilterKey(key))
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  for (const pair of pairs) {
    const parsed = parseKey(pair[0], table, operators);
    if (typeof parsed === "string") {
      filters.warnings.push(`The filter ${pair[0]} was ignored: ${parsed}.`);
      continue;
    }
    const { column } = parsed;
    const operator = asTyped?.(column.name, parsed.operator, pair[1]) ?? parsed.operator;
    filters.conditions.push(
      toCondition(pair, { column, operator }, table, binder, unitOf(resolved, column), times?.get(column)),
    );
  }
  return filters;
}

interface Target {
  column: Column;
  operator: Operator & { readsOtherColumns?: boolean };
}

/** Returns the reason when the key names no column and operator. */
function parseKey(key: string, table: Table, operators: Operator[]): Target | string {
  const split = key.lastIndexOf("__");
  const [name, suffix] = split < 0 ? [key, "exact"] : [key.slice(0, split), key.slice(split + 2)];
  const column = findColumn(table, name);
  const operator = operators.find((candidate) => candidate.key === suffix);
  if (column && operator) return { column, operator };
  const whole = findColumn(table, key);
  if (whole) return { column: whole, operator: OPERATORS[0]! };
  return column ? `there is no operator called ${suffix}` : `${table.name} has no column called ${name}`;
}

function toCondition(
  pair: Pair,
  { column, operator }: Target,
  table: Table,
  binder: Binder,
  unit?: Unit,
  time?: string,
): Condition {
  const [, value] = pair;
  const name = columnSql(column);
  const sql = operator.sql({
    column: name,
    elements: elementsIn(table, column),
    value: unit?.read?.(value) ?? value,
    untyped: isUntyped(column),
    isComputed: table.isView || column.field !== undefined,
    time,
    bind: (text) => binder.bind(text),
  });
  const readable = readableText(
    value.replace(/\\udc[89a-f][\da-f]/g, (stray) => JSON.parse(`"${stray}"`) as string),
  );
  const listed =
    /(in|except)$/.test(operator.key) && /^\[.+]$/s.test(value) && isJson(value)
      ? listWords(value)
      : undefined;
  const label =
    /^(exact|not)$/.test(operator.key) && looksNumeric(value)
      ? column.field?.label?.(Number(value))
      : undefined;
  const isBare = looksNumeric(value) || value.startsWith("[") || column.field?.period;
  const shown = operator.takesNoValue
    ? ""
    : ` ${listed ?? label ?? (isBare ? readable : `“${isolated(readable)}”`)}`;
  const lead = `${isolated(headingOf(column))} ${(startsAsDate(value) && operator.timeWords) || operator.words}`;
  const numerals =
    label === undefined && column.affinity !== "TEXT" ? numeralsIn(operator, value) : undefined;
  return {
    sql,
    pair,
    column,
    expression: operator.readsOtherColumns ? undefined : (operator.expression?.(name, time) ?? name),
    description: `${operator.key === "date" ? `"${column.name}"` : column.name} ${operator.describe(value)}`,
    plainWords: lead + shown,
    numbers: numerals && { lead, numerals },
  };
}

/** What it compares a column with, if that is nothing but plain numbers. */
function numeralsIn({ key }: Operator, value: string): string[] | undefined {
  const isList = /^(in|notin|except)$/.test(key);
  if (!isList && !comparesWithOne(key)) return undefined;
  const items = isList
    ? value
        .replace(/^\[|]$|"/g, "")
        .split(",")
        .map((item) => item.trim())
    : [value];
  return items.every((item) => /^-?(0|[1-9]\d*)(\.\d+)?$/.test(item)) ? items : undefined;
}

/** A JSON list, as a chip says it. */
function listWords(list: string): string {
  const words = (token: string): string =>
    token.startsWith('"') ? `“${isolated(readableText(JSON.parse(token) as string))}”` : token;
  return jsonTokens(list)
    .slice(1, -1)
    .filter((token) => token !== ",")
    .map(words)
    .join(", ");
}
