import type { SqlValue } from "../../sqlite/values";
import type { Pair } from "../addresses/href";
import { findColumn } from "../schema/table-info";
import type { Binder, Condition } from "../table/condition";
import { pairFor } from "../table/filter-pairs";
import { columnFilters, isFilterKey, type Filters } from "../table/filters";
import { OPERATORS } from "../table/operators";
import type { TableRequest } from "../table/table-request";
import type { Times } from "../times/asked-times";
import { fieldHeading, findField, termOf, withArguments, type Field } from "./fields";

/** The filter that finds a group's rows. */
export function groupFilter({ asTyped }: TableRequest, field: Field, value: SqlValue): Pair {
  const holdsAnyType = !field.period && field.column.affinity === "BLOB";
  // Where a file wrote 1.250 for 1250, a filter's text may be read in that way too.
  return pairFor(field.name, value, holdsAnyType || (asTyped !== undefined && typeof value === "number"));
}

/** An address's filters, those on periods and on other tables' columns among them: `sold:year=2024`. */
export async function allFilters(resolved: TableRequest, binder: Binder, times: Times): Promise<Filters> {
  const { href } = resolved.request;
  const onFields: Condition[] = [];
  for (const pair of href.pairs) {
    const condition = isFilterKey(pair[0]) && (await fieldCondition(resolved, pair, binder));
    if (condition) onFields.push(condition);
  }
  const rest = href.keeping((pair) => !onFields.some((condition) => condition.pair === pair));
  const { conditions, warnings } = columnFilters(withArguments(resolved, rest), binder, times);
  return { conditions: [...conditions, ...onFields], warnings };
}

async function fieldCondition(
  resolved: TableRequest,
  pair: Pair,
  binder: Binder,
): Promise<Condition | undefined> {
  const [key, value] = pair;
  const suffixed = OPERATORS.find((operator) => key.endsWith(`__${operator.key}`));
  const field = await findField(resolved, suffixed ? key.slice(0, -suffixed.key.length - 2) : key);
  if (!field || (field.path.length === 0 && !field.period) || findColumn(resolved.table, key))
    return undefined;
  const operator = suffixed ?? OPERATORS[0]!;
  const term = await termOf(resolved, field);
  const { sql } = term;
  const isText = field.period !== undefined || field.column.affinity === "TEXT";
  const shown = operator.takesNoValue
    ? ""
    : ` ${field.period || /^[[\d]/.test(value) ? value : `“${value}”`}`;
  return {
    sql: operator.sql({
      column: sql,
      qualified: sql,
      value,
      untyped: !isText,
      isComputed: true,
      bind: (text) => binder.bind(text),
    }),
    pair,
    term,
    description: `${field.name} ${operator.describe(value)}`,
    plainWords: `${fieldHeading(field)} ${operator.words}${shown}`,
  };
}
