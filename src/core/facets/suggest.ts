import { isoParts } from "../../common/iso-dates";
import type { Budget } from "../../sqlite/budget";
import { BudgetError } from "../../sqlite/errors";
import { valueKey, type Row, type SqlValue } from "../../sqlite/values";
import type { Analyst } from "../analysis/analyst";
import { sqlName } from "../schema/names";
import { columnSql } from "../schema/table-info";
import { fromClause, type Selection } from "../table/selection";
import { mayBeTime } from "../times/column-times";
import { kindOfValue, verdictOn } from "./columns/verdict";
import type { FacetType } from "./facet-types";
import type { Facet } from "./requested";
import { facetSize } from "./facet-settings";

const SAMPLE_ROWS = 1000;
/** Sampling pauses after this many rows, so that a click need not wait while scattered rows are read. */
const ROWS_PER_STEP = 100;
const SAMPLE_CELLS = 200_000;
/** Dates and lists are judged on fewer rows, as Datasette judges them. */
const SHAPE_SAMPLE_ROWS = 100;
const LONGEST_SAMPLED_BYTES = 10_000;

export interface Suggestion {
  column: string;
  type: string;
  href: string;
}

/** Datasette's rules for suggesting each kind of facet. They are looser than Loupe's own verdict on a column. */
const SUITS: Record<string, (values: SqlValue[], size: number) => boolean> = {
  column(values, size) {
    const present = values.filter((value) => value !== null);
    const distinct = new Set(
      present.map((value) => (typeof value === "number" ? `bigint:${value}` : valueKey(value))),
    );
    return distinct.size > 1 && distinct.size <= size && distinct.size < present.length;
  },
  date: (values) =>
    values.slice(0, SHAPE_SAMPLE_ROWS).some((value) => typeof value === "string" && isoParts(value)?.day),
  array(values) {
    const filled = values.filter((value) => value !== null && value !== "");
    if (!filled.every((value) => kindOfValue(value) === "list")) return false;
    const lists = filled
      .map((text) => JSON.parse(text as string) as unknown[])
      .filter((list) => list.length > 0);
    const elements = lists.slice(0, SHAPE_SAMPLE_ROWS).flat();
    return elements.length > 0 && elements.every((element) => typeof element === "string");
  },
};

function suits({ name, ownOperators, suggestIf }: FacetType, values: SqlValue[], size: number): boolean {
  if (!ownOperators) return SUITS[name]!(values, size);
  return (
    suggestIf !== undefined &&
    values.some((value) => typeof value === "string" && value.search(suggestIf) >= 0)
  );
}

/** Judges every column from one bounded sample of the rows. */
export async function suggestFacets(
  selection: Selection,
  active: Facet[],
  analyst: Analyst,
  budget: Budget,
): Promise<Suggestion[]> {
  const { table, request } = selection;
  const rows = await sample(selection, analyst, budget);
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

/** For the page alone: the columns whose times Datasette would not recognise, such as Unix seconds. */
export async function suggestDates(selection: Selection): Promise<Suggestion[]> {
  const { table, request } = selection;
  const suggestions: Suggestion[] = [];
  for (const column of table.shown.filter((one) => mayBeTime(selection, one))) {
    const href = request.href.add("_facet_date", column.name).toString();
    if ((await verdictOn(selection, column)).format)
      suggestions.push({ column: column.name, type: "date", href });
  }
  return suggestions;
}

async function sample(selection: Selection, analyst: Analyst, budget: Budget): Promise<Row[]> {
  const { table, database, params, conditions, request } = selection;
  // A long value is never read. A random one stands in, so that it passes for distinct.
  const columns = table.shown.map(columnSql);
  const bounded = columns.map(
    (name) => `iif(octet_length(${name}) > ${LONGEST_SAMPLED_BYTES}, random(), ${name})`,
  );
  const limit = Math.min(SAMPLE_ROWS, Math.floor(SAMPLE_CELLS / columns.length));
  const rows: Row[] = [];
  const read = (from: string): Promise<unknown> =>
    database.connection.each(
      { sql: `select ${bounded.join(", ")} ${from}`, params, budget },
      (row) => void rows.push(row),
    );
  try {
    const rowids = conditions.length > 0 ? await analyst.firstRowids(limit) : undefined;
    if (!rowids) await read(`${fromClause(selection)} limit ${limit}`);
    for (let at = 0; rowids && at < rowids.length; at += ROWS_PER_STEP) {
      await request.job.pause();
      await read(
        `from ${sqlName(table.name)} where ${table.rowid!.name} in (${rowids.slice(at, at + ROWS_PER_STEP).join(", ")})`,
      );
    }
  } catch (error) {
    // What was read within the budget is the sample.
    if (!(error instanceof BudgetError)) throw error;
  }
  return rows;
}
