import type { Budget } from "../../sqlite/budget";
import { BudgetError } from "../../sqlite/errors";
import { valueKey, type Row, type SqlValue } from "../../sqlite/values";
import { isJson } from "../formats/json-text";
import { sqlName } from "../schema/names";
import { fromClause, type Selection } from "../table/selection";
import type { FacetType } from "./facet-types";
import { facetSize, type Facet } from "./requested";

const SAMPLE_ROWS = 1000;
const SAMPLE_CELLS = 200_000;
/** Dates and lists are judged on fewer rows, as Datasette judges them. */
const SHAPE_SAMPLE_ROWS = 100;
const LONGEST_SAMPLED_BYTES = 10_000;

export interface Suggestion {
  column: string;
  type: string;
  href: string;
}

const SUITS: Record<string, (values: SqlValue[], size: number) => boolean> = {
  column(values, size) {
    const present = values.filter((value) => value !== null);
    const distinct = new Set(
      present.map((value) => (typeof value === "number" ? `bigint:${value}` : valueKey(value))),
    );
    return distinct.size > 1 && distinct.size <= size && distinct.size < present.length;
  },
  date(values) {
    const isoDate = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])([ T]\d\d:\d\d|$)/;
    return values
      .slice(0, SHAPE_SAMPLE_ROWS)
      .some((value) => typeof value === "string" && isoDate.test(value));
  },
  array(values) {
    const filled = values.filter((value) => value !== null && value !== "");
    if (!filled.every((value) => typeof value === "string" && /^\s*\[/.test(value) && isJson(value)))
      return false;
    const lists = filled
      .map((text) => JSON.parse(text as string) as unknown[])
      .filter((list) => list.length > 0);
    const elements = lists.slice(0, SHAPE_SAMPLE_ROWS).flat();
    return elements.length > 0 && elements.every((element) => typeof element === "string");
  },
};

function suits({ name, ownOperator, suggestIf }: FacetType, values: SqlValue[], size: number): boolean {
  if (!ownOperator) return SUITS[name]!(values, size);
  return (
    suggestIf !== undefined &&
    values.some((value) => typeof value === "string" && value.search(suggestIf) >= 0)
  );
}

/** Judges every column from one bounded sample of the rows. */
export async function suggestFacets(
  selection: Selection,
  active: Facet[],
  budget: Budget,
): Promise<Suggestion[]> {
  const { table, request } = selection;
  const rows = await sample(selection, budget);
  const size = facetSize(selection);
  const valuesByColumn = table.shown.map((_, i) => rows.map((row) => row[i] ?? null));
  return request.instance.facetTypes.flatMap((type) =>
    table.shown
      .filter(
        (column, i) =>
          !active.some((f) => f.type === type && f.column === column) &&
          suits(type, valuesByColumn[i]!, size),
      )
      .map(({ name }) => ({
        column: name,
        type: type.name,
        href: request.href.add(type.argument, name).toString(),
      })),
  );
}

async function sample(selection: Selection, budget: Budget): Promise<Row[]> {
  const { table, database, params } = selection;
  // A long value is never read. A random one stands in, so that it passes for distinct.
  const columns = table.shown.map(({ name }) => sqlName(name));
  const bounded = columns.map(
    (name) => `iif(octet_length(${name}) > ${LONGEST_SAMPLED_BYTES}, random(), ${name})`,
  );
  const limit = Math.min(SAMPLE_ROWS, Math.floor(SAMPLE_CELLS / columns.length));
  const rows: Row[] = [];
  try {
    const sql = `select ${bounded.join(", ")} ${fromClause(selection)} limit ${limit}`;
    await database.connection.each({ sql, params, budget }, (row) => void rows.push(row));
  } catch (error) {
    // What was read within the budget is the sample.
    if (!(error instanceof BudgetError)) throw error;
  }
  return rows;
}
