import { formatCount } from "../../common/counts";
import { SqliteError } from "../../sqlite/errors";
import type { Row } from "../../sqlite/values";
import { Analyst } from "../analysis/analyst";
import type { Questions } from "../analysis/questions";
import { RequestError } from "../errors";
import { headingOf } from "../schema/table-info";
import { offsetPager, pageSize } from "../table/paging";
import type { Selection } from "../table/selection";
import { keyLabels } from "./key-labels";
import { layOut, readSorts, TOTAL } from "./layout";
import { pivotRows, type Window } from "./pivot";
import type { Plan } from "./plan";
import { hasTotalsRow, type Layout } from "./statement";

/** SQLite gives at most 2,000 columns, and each of the pivot's values may need one more for its count. */
const MOST_SPREAD_COLUMNS = 900;

export const EVERY_GROUP: Window = { limit: Number.MAX_SAFE_INTEGER, offset: 0 };

export interface Summarised extends Layout {
  /** They may run on past the columns. */
  rows: Row[];
  /** A pivot's last row, which is worked out from the table's rows and not from the cells above it. */
  totals: Row | undefined;
  /** How many groups there are, on all pages. */
  total: number;
  /** The token for the next page. */
  next: string | undefined;
  warnings: string[];
}

export function pageWindow(selection: Selection): Window {
  return { limit: pageSize(selection), offset: offsetPager([], selection.request.href.get("_next")).offset };
}

export function analystFor(selection: Selection, { keys, figures, pivot }: Plan): Questions {
  const expected = [...keys, ...figures, ...(pivot ? [pivot] : [])].flatMap(({ term }) => term?.column ?? []);
  // The visitor asked for this, so it may fetch as much of a remote file as a query may.
  return new Analyst(selection, { expected, budget: () => selection.request.budget() });
}

/** @param labelsByDefault Whether a pivot on a foreign key is headed by labels, where the address does not say. */
export async function summarise(
  selection: Selection,
  plan: Plan,
  window: Window,
  labelsByDefault = false,
): Promise<Summarised> {
  try {
    const found = await (plan.pivot ? pivoted : grouped)(selection, plan, window, labelsByDefault);
    const end = window.offset + window.limit;
    return { ...found, next: window.limit > 0 && end < found.total ? String(end) : undefined };
  } catch (error) {
    if (!(error instanceof SqliteError && error.message.includes("integer overflow"))) throw error;
    throw new RequestError(
      "A sum is too large for a 64-bit whole number. Filter the rows, or take an average.",
    );
  }
}

async function grouped(selection: Selection, plan: Plan, window: Window): Promise<Omit<Summarised, "next">> {
  const columns = layOut(plan, []);
  const [sorts, warnings] = readSorts(selection.request.href, columns, plan);
  const by = plan.keys.map(({ term }) => term);
  const groups = await analystFor(selection, plan).groups({
    by,
    measures: plan.figures,
    order: sorts,
    ...window,
  });
  return { plan, columns, across: [], sorts, warnings, totals: undefined, ...groups };
}

async function pivoted(
  selection: Selection,
  plan: Plan,
  window: Window,
  labelsByDefault: boolean,
): Promise<Omit<Summarised, "next">> {
  const { keys, figures: measures } = plan;
  const pivot = plan.pivot!;
  const analyst = analystFor(selection, plan);
  const limit = Math.floor(MOST_SPREAD_COLUMNS / measures.length);
  const values = await analyst.groups({ by: [pivot.term], measures, limit });
  if (values.total > limit) {
    throw new RequestError(
      `${headingOf(pivot.column)} has ${formatCount(values.total)} values, and at most ${limit} can be spread across. Group by it instead, or filter the rows.`,
    );
  }
  const labels = await keyLabels(selection, [pivot], values.rows, labelsByDefault);
  const across = values.rows.map(([value = null]) => ({
    value,
    label:
      labels.find(pivot.name, value)?.label ??
      (labelsByDefault ? pivot.column.field?.label?.(value) : undefined),
  }));
  const columns = layOut(plan, across);
  const [sorts, warnings] = readSorts(selection.request.href, columns, plan);
  const layout = { plan, columns, across, sorts };
  const groups = await pivotRows(selection, analyst, layout, window);
  const totals = hasTotalsRow(plan)
    ? [
        ...keys.map((_, i) => (i === 0 ? TOTAL : "")),
        ...values.rows.flatMap((row) => row.slice(1)),
        ...(await analyst.groups({ by: [], measures, limit: 1 })).rows[0]!,
      ]
    : undefined;
  return { ...layout, ...groups, totals, warnings };
}
