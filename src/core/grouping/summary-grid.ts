import { AGGREGATES } from "../../common/aggregates";
import type { Row, SqlValue } from "../../sqlite/values";
import { Href, type Pair } from "../addresses/href";
import type { Unit } from "../config/units";
import { isNumber } from "../formats/value-text";
import type { Cell, Grid, GridRow } from "../pages/cells";
import { showTimes } from "../pages/time-cells";
import { findColumn, type Column } from "../schema/table-info";
import type { Selection } from "../table/selection";
import { bareRows } from "./asked";
import { decimalsFor, figureText } from "./figure-text";
import { keyLabels } from "./key-labels";
import type { SummaryColumn } from "./layout";
import { groupFilter, type Figure } from "./plan";
import { sortableHeadings } from "./sort-links";
import type { Summarised } from "./summarise";

/** The grid shortens a link's text itself, and has no use for a BLOB's bytes. */
function linked(value: SqlValue, href: string, label?: SqlValue): Cell {
  if (value === null || isNumber(value)) return { value, label, rowsHref: href };
  if (value instanceof Uint8Array) return { value, href, label: null };
  return { value, href, label: /^\s+$/.test(value) ? `“${value}”` : undefined };
}

/** The column whose values these are, as a key's and a least or greatest are. */
function shownColumn({ key, figure }: SummaryColumn): Column | undefined {
  return figure ? pickedFrom(figure) : key?.column;
}

const pickedFrom = ({ aggregate, factors }: Figure): Column | undefined =>
  AGGREGATES[aggregate].gives === "value" && factors.length === 1 ? factors[0] : undefined;

type Writer = (value: number | bigint) => string | undefined;

/** How each figure's numbers are written. A least or greatest is one of the column's values, and stays as it is. */
function writersFor({ units }: Selection, { plan, columns }: Summarised, rows: Row[]): Map<Figure, Writer> {
  const unitOf = ({ aggregate, factors }: Figure): Unit | undefined => {
    const found = factors.flatMap(({ name }) => units.get(name) ?? []);
    return AGGREGATES[aggregate].gives !== "count" && found.length === 1 ? found[0] : undefined;
  };
  const writerOf = (figure: Figure): Writer => {
    const unit = unitOf(figure);
    const picked = pickedFrom(figure);
    if (picked) return (value) => picked.field?.label?.(value) ?? unit?.show(Number(value));
    const decimals = decimalsFor(rows.flatMap((row) => row.filter((_, i) => columns[i]?.figure === figure)));
    return (value) => figureText(value, decimals, unit);
  };
  return new Map(plan.figures.map((figure) => [figure, writerOf(figure)]));
}

/** A summary as the grid shows it, in which each cell leads to the rows behind it. */
export async function summaryGrid(selection: Selection, summary: Summarised): Promise<Grid> {
  const { plan, columns, across, rows, totals } = summary;
  const { href } = selection.request;
  const { path, pairs } = bareRows(href);
  const rowsWith = (filters: Pair[]): string =>
    filters.reduce((all, pair) => all.add(...pair), new Href(path, pairs)).toString();
  const acrossFilters = across.map(({ value }) => groupFilter(selection, plan.pivot!.column, value));
  const writers = writersFor(selection, summary, totals ? [...rows, totals] : rows);
  const labels = await keyLabels(selection, plan.keys, rows, true);

  const gridRow = (row: Row): GridRow => {
    const isTotal = row === totals;
    const filters = isTotal ? [] : plan.keys.map((key, i) => groupFilter(selection, key.column, row[i]!));
    const ofGroup = rowsWith(filters);
    const cells = columns.map((column, i): Cell => {
      const value = row[i] ?? null;
      if (column.key && isTotal) return i === 0 ? { value, href: ofGroup } : { value };
      if (column.key) {
        const referent = labels.find(column.key.name, value);
        if (referent) return { value, label: referent.label, href: ofGroup };
        const inUnit = isNumber(value)
          ? selection.units.get(column.key.name)?.show(Number(value))
          : undefined;
        return linked(value, ofGroup, column.key.column.field?.label?.(value) ?? inUnit);
      }
      const label = isNumber(value) ? writers.get(column.figure!)!(value) : undefined;
      if (column.across === undefined) return linked(value, ofGroup, label);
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
  return grid;
}
