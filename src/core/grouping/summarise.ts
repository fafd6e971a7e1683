import { COMPARISONS } from "../../common/aggregates";
import { formatCount } from "../../common/counts";
import { SqliteError } from "../../sqlite/errors";
import type { Row, SqlValue } from "../../sqlite/values";
import { Analyst } from "../analysis/analyst";
import type { Grouping, Questions } from "../analysis/questions";
import { RequestError } from "../errors";
import { headingOf } from "../schema/table-info";
import { offsetPager, pageSize } from "../table/paging";
import type { Selection } from "../table/selection";
import { COUNT, isSequential, isZeroOfNoRows } from "./figures";
import { assertComparable } from "./having";
import { keyLabels } from "./key-labels";
import { layOut, readSorts, TOTAL, type Across, type Layout, type SummaryColumn } from "./layout";
import { linesOf, measuresOf } from "./lines";
import { compares, figuresIn, type Plan } from "./plan";
import { Sheet } from "./sheet";
import { groupsSql, hasTotalsRow } from "./statement";
import { compareValues, placesAmong } from "./value-order";

/** SQLite gives at most 2,000 columns, and each of the pivot's values may need one more for its count. */
const MOST_SPREAD_COLUMNS = 900;
/** Past this many cells, it is cheaper for SQLite to make one page of a plain pivot than for all to be held. */
const MOST_PLAIN_CELLS = 100_000;
/** A running total or a change needs every cell of a pivot in memory, even the empty ones. */
const MOST_SEQUENCE_CELLS = 10_000_000;

export interface Window {
  limit: number;
  offset: number;
}

export const EVERY_GROUP: Window = { limit: Number.MAX_SAFE_INTEGER, offset: 0 };

export interface Summarised extends Layout {
  /**
   * A row may have extra values after its columns: the number of rows behind each pivot value, and then
   * behind the group.
   */
  rows: Row[];
  /** The last row, which is worked out from the table's rows and not from the cells above it. */
  totals: Row | undefined;
  /** How many groups there are, on all pages. */
  total: number;
  /** Under `_having`: how many there would be without it. */
  totalBeforeHaving?: number;
  /** Whether some rows have no period, and so no running total or change. */
  hasUndated?: boolean;
  /** The token for the next page. */
  next: string | undefined;
  warnings: string[];
}

type Found = Pick<Summarised, "rows" | "total"> & { sheet?: Sheet };

export function pageWindow(selection: Selection): Window {
  return { limit: pageSize(selection), offset: offsetPager([], selection.request.href.get("_next")).offset };
}

export function analystFor(selection: Selection, plan: Plan): Questions {
  const expected = [...plan.keys, ...figuresIn(plan), plan.pivot].flatMap((one) => one?.term?.column ?? []);
  // The visitor asked for this, so it may fetch as much of a remote file as a query may.
  return new Analyst(selection, { expected, budget: () => selection.request.budget() });
}

export interface SummaryOptions {
  /** Whether a pivot on a foreign key is headed by labels, where the address does not say. */
  labelsByDefault?: boolean;
  /** Whether it has a row of totals. A pivot has, unless the address says otherwise. */
  hasTotals?: boolean;
}

export async function summarise(
  selection: Selection,
  plan: Plan,
  window: Window,
  { labelsByDefault = false, hasTotals = hasTotalsRow(plan) }: SummaryOptions = {},
): Promise<Summarised> {
  try {
    const analyst = analystFor(selection, plan);
    const [layout, warnings] = await layoutOf(selection, plan, labelsByDefault);
    const { sheet, ...found } = await groupsOf(selection, analyst, layout, window);
    const end = window.offset + window.limit;
    return {
      ...layout,
      ...found,
      warnings,
      totals: hasTotals ? await totalsOf(analyst, layout, sheet) : undefined,
      totalBeforeHaving: plan.having?.length ? sheet?.lines.length : undefined,
      hasUndated: sheet?.hasUndated,
      next: window.limit > 0 && end < found.total ? String(end) : undefined,
    };
  } catch (error) {
    if (!(error instanceof SqliteError && error.message.includes("integer overflow"))) throw error;
    throw new RequestError(
      "A sum is too large for a 64-bit whole number. Filter the rows, or take an average.",
    );
  }
}

/** A summary's columns and their sorts, with a warning for each sort that was ignored. */
export async function layoutOf(
  selection: Selection,
  plan: Plan,
  labelsByDefault: boolean,
): Promise<[Layout, string[]]> {
  const needsPivot = figuresIn(plan).find(
    ({ compared }) => compared && /row|column/.test(COMPARISONS[compared.by].whole ?? ""),
  );
  if (needsPivot && !plan.pivot)
    throw new RequestError(
      `${needsPivot.name} needs a column that is spread across. Add a _pivot, or use share.`,
    );
  plan.having?.forEach(assertComparable);
  const across = await acrossOf(selection, plan, labelsByDefault);
  const columns = layOut(plan, across);
  const [sorts, warnings] = readSorts(selection.request.href, columns, plan);
  return [{ plan, columns, across, sorts }, warnings];
}

async function acrossOf(selection: Selection, plan: Plan, labelsByDefault: boolean): Promise<Across[]> {
  const { pivot } = plan;
  if (!pivot) return [];
  const limit = Math.floor(
    MOST_SPREAD_COLUMNS / Math.max(plan.figures.length, figuresIn({ ...plan, having: [] }).length),
  );
  const values = await analystFor(selection, plan).groups({ by: [pivot.term], measures: [], limit });
  if (values.total > limit) {
    throw new RequestError(
      `${headingOf(pivot.column)} has ${formatCount(values.total)} values, and at most ${limit} can be spread across. Group by it instead, or filter the rows.`,
    );
  }
  const labels = await keyLabels(selection, [pivot], values.rows, labelsByDefault);
  return values.rows.map(([value = null]) => ({
    value,
    label:
      labels.find(pivot.name, value)?.label ??
      (labelsByDefault ? pivot.column.field?.label?.(value) : undefined),
  }));
}

async function groupsOf(
  selection: Selection,
  analyst: Questions,
  layout: Layout,
  window: Window,
): Promise<Found> {
  const { plan, columns, across, sorts } = layout;
  const needsEveryGroup = compares(plan) || Boolean(plan.having?.length);
  if (!needsEveryGroup && !plan.pivot)
    return analyst.groups({
      by: plan.keys.map(({ term }) => term),
      measures: plan.figures,
      order: sorts,
      ...window,
    });
  const lines = await linesOf(analyst, layout, needsEveryGroup ? EVERY_GROUP.limit : MOST_PLAIN_CELLS);
  if (!lines) return fromStatement(selection, analyst, layout, window);
  if (lines.length * across.length > MOST_SEQUENCE_CELLS && figuresIn(plan).some(isSequential))
    throw new RequestError(
      "This pivot has too many cells for a running total or a change. Filter the rows, or group by less.",
    );

  const sheet = new Sheet(lines, plan);
  const sorters = sorts.map(({ index, descending }) => {
    const { figure, across: place } = columns[index]!;
    const read = figure ? sheet.reader(figure, place) : (line: number) => lines[line]!.places[index]!;
    return (a: number, b: number) => compareValues(read(a), read(b)) * (descending ? -1 : 1);
  });
  const sorted = sorters.reduceRight((order, sorter) => order.toSorted(sorter), sheet.kept);
  const readers = [...columns.slice(plan.keys.length), ...countColumns(layout)].map(
    ({ figure, across: place }) => sheet.reader(figure!, place),
  );
  const rows = sorted
    .slice(window.offset, window.offset + window.limit)
    .map((line) => [...lines[line]!.keys, ...readers.map((read) => read(line))]);
  return { rows, total: sorted.length, sheet };
}

const countColumns = ({ across }: Layout): SummaryColumn[] =>
  [...across.keys(), undefined].map((place) => ({ ...COUNT, figure: COUNT, across: place }));

async function fromStatement(
  selection: Selection,
  analyst: Questions,
  layout: Layout,
  { limit, offset }: Window,
): Promise<Found> {
  const { database, request, params } = selection;
  const statement = groupsSql(selection, {
    ...layout,
    columns: [...layout.columns, ...countColumns(layout)],
  });
  const sql = `${statement} limit ${limit} offset ${offset}`;
  const { total } = await analyst.groups({
    by: layout.plan.keys.map(({ term }) => term),
    measures: [],
    limit: 1,
  });
  const budget = request.budget();
  const rows = await (request.job.delegate?.({
    database: database.name,
    sql,
    params,
    limitMs: budget.timeLeftMs,
  }) ?? database.connection.all({ sql, params, budget }));
  return { rows, total };
}

/** Of the rows of the groups that `_having` keeps, on every page. */
async function totalsOf(analyst: Questions, layout: Layout, sheet: Sheet | undefined): Promise<Row> {
  const { plan, columns, across } = layout;
  const measures = measuresOf(plan);
  const within: Grouping["within"] =
    sheet && plan.keys.length > 0 && sheet.kept.length < sheet.lines.length
      ? {
          by: plan.keys.map(({ term }) => term),
          indexes: sheet.kept.flatMap((line) => sheet.lines[line]!.index ?? []),
        }
      : undefined;
  const [whole] = (await analyst.groups({ by: [], measures, within, limit: 1 })).rows;
  const spread = plan.pivot
    ? (await analyst.groups({ by: [plan.pivot.term], measures, within, ...EVERY_GROUP })).rows
    : [];
  const placeOf = placesAmong(across.map(({ value }) => value));
  const cells = new Map(spread.map(([value = null, ...measured]) => [placeOf(value), measured]));
  return [...columns, ...countColumns(layout)].map(({ figure, across: place }, i): SqlValue => {
    if (!figure) return i === 0 ? TOTAL : "";
    if (figure.compared) return isSequential(figure) ? null : sheet!.shareOfKept(figure, place);
    const measured = place === undefined ? whole : cells.get(place);
    if (!measured) return isZeroOfNoRows(figure, place) ? 0n : null;
    return measured[measures.findIndex(({ name }) => name === figure.name)]!;
  });
}
