import { queryHref } from "../addresses/href";
import { attempt, unwrap } from "../errors";
import { choiceOf, choicesFor } from "../fields/choices";
import { tablePage, type TablePage } from "../pages/table-page";
import { columnSql, type Column } from "../schema/table-info";
import { RowReader } from "../table/rows";
import type { Selection } from "../table/selection";
import { withArguments } from "../table/table-request";
import { bareRows } from "./asked";
import { comparisonsIn, isSequential, type Figure } from "./figures";
import { foreignKeyOf } from "./key-labels";
import { layOut, type Layout } from "./layout";
import { countUnread, keptNote, notesOn, type Unread } from "./notes";
import { panelRows } from "./panel-rows";
import { readPlan, type Plan } from "./plan";
import { sortChips } from "./sort-links";
import { summarySql } from "./statement";
import { pageWindow, summarise, type Summarised } from "./summarise";
import { summaryGrid } from "./summary-grid";
import type { Choice, Chosen, ChosenFigure, ChosenGroup } from "./view";

/** A table's page, with a summary in the place of its rows. */
export async function summaryPage(selection: Selection): Promise<TablePage> {
  const { href } = selection.request;
  const plan = await readPlan(selection);
  const window = pageWindow(selection);
  const noRows = bareRows(href).without("_col", "_nocol").set("_size", "0");
  const page = await tablePage(selection, new RowReader(withArguments(selection, noRows)));
  const hasTotals =
    plan.keys.length > 0 &&
    href.flag("_totals") !== false &&
    (plan.hasTotals || !plan.figures.every(isSequential));
  const outcome = await attempt(async () => ({
    summary: await summarise(selection, plan, window, { labelsByDefault: true, hasTotals }),
    unread: await countUnread(selection, plan),
  }));
  // The controls stay, since another choice is the way out.
  const problem = outcome.problem?.status === 400 ? outcome.problem : undefined;
  const { summary, unread } = problem ? nothingFor(plan, problem.message) : unwrap(outcome);
  const { everyRow, panelGrid } = await panelRows(selection, summary);
  const choices = await choicesFor(selection);
  const at = (offset: number): string =>
    (offset > 0 ? href.set("_next", String(offset)) : href.firstPage()).toString();
  const sql = summarySql(selection, plainly(selection, summary, unread));
  let hasLabels = false;
  for (const key of [...plan.keys, ...(plan.pivot ? [plan.pivot] : [])])
    hasLabels ||= (await foreignKeyOf(selection, key)) !== undefined;
  return {
    ...page,
    grid: await summaryGrid(selection, summary.total > 0 ? summary : { ...summary, totals: undefined }),
    // Above a chart, the sort would take a line that the answer needs. The headings still show it.
    chips: [...page.chips, ...(href.get("_panel") ? [] : sortChips(href, summary))],
    warnings: [...page.warnings, ...summary.warnings],
    search: { ...page.search, highlight: { terms: [], wholeWords: false }, relevanceHref: undefined },
    pageSize: window.limit,
    nextHref: summary.next && at(Number(summary.next)),
    sqlHref: page.sqlHref && queryHref(page.database, sql, selection.params),
    hasLabels,
    everyRow,
    exportHref: href.toString(),
    grouping: {
      chosen: chosenIn(plan, choices),
      choices,
      notes: notesOn(selection, summary, unread),
      keptNote: keptNote(summary),
      total: summary.total,
      hasFailed: problem !== undefined,
      position: {
        before: window.offset,
        previousHref: window.offset > 0 ? at(window.offset - window.limit) : undefined,
      },
      panelGrid,
    },
  };
}

function nothingFor(plan: Plan, warning: string): { summary: Summarised; unread: Unread } {
  const layout = { plan, columns: layOut(plan, []), across: [], sorts: [] };
  return {
    summary: { ...layout, rows: [], totals: undefined, total: 0, next: undefined, warnings: [warning] },
    unread: [],
  };
}

function chosenIn({ keys, pivot, figures, having = [] }: Plan, choices: Choice[]): Chosen {
  const chosen = (column: Column): ChosenGroup => {
    const { source = column, part } = column.field ?? {};
    return { choice: choices.find(({ name }) => name === source.name) ?? choiceOf(source), part };
  };
  const chosenFigure = (figure: Figure): ChosenFigure => ({
    aggregate: figure.aggregate,
    factors: figure.factors.map(chosen),
    comparisons: comparisonsIn(figure),
  });
  return {
    groups: keys.map(({ column }) => chosen(column)),
    pivot: pivot && chosen(pivot.column),
    figures: figures.map(chosenFigure),
    having: having.map(({ figure, test, text }) => ({ figure: chosenFigure(figure), test, text })),
  };
}

/** For people to read: `sum(fare)`, with no guard around a column that is known to hold only numbers. */
function plainly({ table, schema }: Selection, layout: Layout, unread: Unread): Layout {
  const isAllNumbers = (column: Column): boolean => {
    const { field, affinity } = column;
    const holder = field?.links.at(-1)?.otherTable ?? table.name;
    const isDeclared =
      schema.entry(holder)?.isView === false && !table.isVirtual && !["TEXT", "BLOB"].includes(affinity);
    return (
      isDeclared && unread.some(({ from, to, count }) => from === column && to === "number" && count === 0)
    );
  };
  const plain = (figure: Figure): Figure => {
    const { compared, takesNumbers, factors, term } = figure;
    if (compared) return { ...figure, compared: { ...compared, of: plain(compared.of) } };
    if (!takesNumbers || !factors.every(isAllNumbers)) return figure;
    return { ...figure, term: { ...term!, sql: factors.map(columnSql).join(" * ") } };
  };
  const having = layout.plan.having?.map((one) => ({ ...one, figure: plain(one.figure) }));
  const columns = layout.columns.map((column) => ({
    ...column,
    figure: column.figure && plain(column.figure),
  }));
  return { ...layout, plan: { ...layout.plan, having }, columns };
}
