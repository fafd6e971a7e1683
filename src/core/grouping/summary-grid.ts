import { AGGREGATES } from "../../common/aggregates";
import type { Row, SqlValue } from "../../sqlite/values";
import { Href, type Pair } from "../addresses/href";
import { numberRole } from "../facets/columns/number-role";
import { isNumber } from "../formats/value-text";
import type { Cell, Grid, GridRow } from "../pages/cells";
import { markQuantities } from "../pages/quantities";
import { showTimes } from "../pages/time-cells";
import { findColumn, type Column } from "../schema/table-info";
import type { Selection } from "../table/selection";
import { unitOf } from "../table/table-request";
import { bareRows } from "./asked";
import { decimalsFor, figureText } from "./figure-text";
import { isSequential, pickedFrom, unitOfFigure, type Figure } from "./figures";
import { keyLabels } from "./key-labels";
import type { SummaryColumn } from "./layout";
import { groupFilter } from "./plan";
import { sortableHeadings } from "./sort-links";
import type { Summarised } from "./summarise";

/** The grid shortens a link's text itself, and has no use for a BLOB's bytes. */
function linked(value: SqlValue, href: string | undefined, label?: SqlValue): Cell {
  if (value === null || isNumber(value)) return { value, label, rowsHref: href };
  if (value instanceof Uint8Array) return { value, href, label: null };
  return { value, href, label: /^\s+$/.test(value) ? `“${value}”` : undefined };
}

/** The column whose values these are, as a key's and a least or greatest are. */
function shownColumn({ key, figure }: SummaryColumn): Column | undefined {
  return figure ? pickedFrom(figure) : key?.column;
}

type Writer = (value: number | bigint) => string | undefined;

/** How each figure's numbers are written. A least or greatest is one of the column's values, and stays as it is. */
async function writersFor(
  selection: Selection,
  { plan, columns }: Summarised,
  rows: Row[],
): Promise<Map<Figure, Writer>> {
  const writerOf = async (figure: Figure): Promise<Writer> => {
    const unit = unitOfFigure(selection, figure);
    const picked = pickedFrom(figure);
    if (picked) return (value) => picked.field?.label?.(value) ?? unit?.show(Number(value));
    const values = rows.flatMap((row) => row.filter((_, i) => columns[i]?.figure === figure));
    const decimals = decimalsFor(values);
    // An average of years is a year, though a count or a sum of them is not.
    const { gives, addsUp } = AGGREGATES[figure.aggregate];
    const isBare =
      gives !== "count" &&
      !addsUp &&
      figure.factors.length === 1 &&
      (await numberRole(selection, figure.factors[0]!, values)) !== "quantity";
    const isChange = figure.compared?.by === "change";
    return (value) => {
      const text = figureText(value, decimals, unit, isBare);
      return text && isChange && value > 0 ? `+${text}` : text;
    };
  };
  return new Map(
    await Promise.all(plan.figures.map(async (figure) => [figure, await writerOf(figure)] as const)),
  );
}

/** A summary as the grid shows it, in which each cell leads to the rows behind it. */
export async function summaryGrid(selection: Selection, summary: Summarised): Promise<Grid> {
  const { plan, columns, across, rows, totals } = summary;
  const { href } = selection.request;
  const { path, pairs } = bareRows(href);
  const rowsWith = (filters: Pair[]): string =>
    filters.reduce((all, pair) => all.add(...pair), new Href(path, pairs)).toString();
  const acrossFilters = across.map(({ value }) => groupFilter(selection, plan.pivot!.column, value));
  const writers = await writersFor(selection, summary, totals ? [...rows, totals] : rows);
  const labels = await keyLabels(selection, plan.keys, rows, true);

  const isPartial = summary.total < (summary.totalBeforeHaving ?? 0);

  const gridRow = (row: Row): GridRow => {
    const isTotal = row === totals;
    const filters = isTotal ? [] : plan.keys.map((key, i) => groupFilter(selection, key.column, row[i]!));
    // No filter finds the rows of only the groups that are kept.
    const hasLinks = isTotal ? !isPartial : row[columns.length + across.length] !== 0n;
    const ofGroup = hasLinks ? rowsWith(filters) : undefined;
    const cells = columns.map((column, i): Cell => {
      const value = row[i] ?? null;
      if (column.key && isTotal) return i === 0 ? { value, href: ofGroup } : { value };
      if (column.key) {
        const referent = labels.find(column.key.name, value);
        if (referent) return { value, label: referent.label, href: ofGroup };
        const inUnit = isNumber(value)
          ? unitOf(selection, column.key.column)?.show(Number(value))
          : undefined;
        return linked(value, ofGroup, column.key.column.field?.label?.(value) ?? inUnit);
      }
      const label = isNumber(value) ? writers.get(column.figure!)!(value) : undefined;
      if (value === null && (isSequential(column.figure!) || (!hasLinks && !isTotal)))
        return { value, label: "" };
      if (column.across === undefined || !hasLinks) return linked(value, ofGroup, label);
      const hasNoRows = row[columns.length + column.across] === 0n;
      if (hasNoRows) return { value, label: label ?? "" };
      return linked(value, rowsWith([...filters, acrossFilters[column.across]!]), label);
    });
    return { cells, isTotal };
  };
  const grid = {
    columns: sortableHeadings(href, summary),
    rows: [...rows, ...(totals ? [totals] : [])].map(gridRow),
  };

  const timed = columns.flatMap((column, i) => {
    const shown = shownColumn(column);
    return shown && findColumn(selection.table, shown.name) ? { name: shown.name, i } : [];
  });
  await showTimes(
    selection,
    timed,
    grid.rows.map(({ cells }) => timed.map(({ i }) => cells[i]!)),
  );
  await markQuantities(
    selection,
    columns.map(shownColumn),
    grid.columns,
    grid.rows.map(({ cells }) => cells),
  );
  return grid;
}
