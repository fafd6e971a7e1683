import { AGGREGATES } from "../../common/aggregates";
import { notationOf, PERCENT, PLAIN } from "../../common/notation";
import type { Href } from "../../core/addresses/href";
import { numberStyle } from "../../core/facets/columns/number-role";
import { isNumber } from "../../core/formats/value-text";
import { bareRows, SORT_ARGUMENTS } from "../../core/grouping/asked";
import { cellsOf } from "../../core/grouping/cells";
import { comparisonsIn, isSequential, isShare, pickedFrom, type Figure } from "../../core/grouping/figures";
import { layOut } from "../../core/grouping/layout";
import { countUnread, keptNote, notesOn } from "../../core/grouping/notes";
import { readPlan } from "../../core/grouping/plan";
import { summarise } from "../../core/grouping/summarise";
import type { Selection } from "../../core/table/selection";
import { withArguments } from "../../core/table/table-request";
import type { SqlValue } from "../../sqlite/values";
import type { Summary, SummaryFigure, SummaryRequest } from "../public";
import { describeFigure } from "./describe";
import { asShown, describeKey } from "./groups";
import { inRowOrder, MOST_ORDERED_ROWS } from "./row-order";

/** Enough of a figure's values to see how the page writes them. */
const MOST_EXAMPLES = 100;

/** A summary as the page makes it, with a row for each of a pivot's cells. */
export async function describedSummary(
  rows: Selection,
  { of, order, limit }: SummaryRequest,
): Promise<Summary> {
  const asked = of ? addressOf(rows.request.href, of) : rows.request.href;
  const plan = await readPlan(withArguments(rows, order ? asked.without("_totals") : asked));
  const largest = layOut(plan, []).find(
    ({ figure }) => typeof order === "object" && figure?.name === order.largest,
  );
  const unsorted = order ? asked.without(...SORT_ARGUMENTS) : asked;
  const selection = withArguments(rows, largest ? unsorted.set("_sort_desc", largest.name) : unsorted);
  const summary = await summarise(
    selection,
    plan,
    { limit: order === "rows" ? MOST_ORDERED_ROWS : limit, offset: 0 },
    { labelsByDefault: true, hasTotals: false },
  );
  if (order === "rows") summary.rows = (await inRowOrder(rows, plan, summary.rows)).slice(0, limit);
  // A group that `_having` or the limit left out has rows, and so must not be taken for 0.
  const isWhole =
    !asked.get("_having") && (summary.total <= limit || (plan.keys.length === 1 && order === "keys"));

  const keys = plan.pivot ? [...plan.keys, plan.pivot] : plan.keys;
  const cells = cellsOf(summary);
  const described = await Promise.all(
    keys.map((key, i) =>
      describeKey(
        selection,
        key,
        cells.map((cell) => cell[i]!),
      ),
    ),
  );
  return {
    keys: described.map(({ key }) => key),
    figures: await Promise.all(
      plan.figures.map((figure, i) =>
        figureOf(
          selection,
          figure,
          cells.map((cell) => cell[keys.length + i]!),
          isWhole,
        ),
      ),
    ),
    cells: cells.map((cell, n) => ({
      groups: described.map(({ indexes }) => indexes[n]!),
      figures: cell
        .slice(keys.length)
        .map((value) => (isNumber(value) && Number.isFinite(Number(value)) ? Number(value) : null)),
    })),
    total: summary.total,
    notes: [
      ...notesOn(selection, summary, await countUnread(selection, plan)),
      keptNote(summary) ?? [],
    ].flat(),
  };
}

async function figureOf(
  selection: Selection,
  figure: Figure,
  values: SqlValue[],
  isWhole: boolean,
): Promise<SummaryFigure> {
  const { gives } = AGGREGATES[figure.aggregate];
  const by = figure.compared?.by;
  // The parts of a share or of a running total can be stacked, as those of the count or the sum that it is of can.
  const stacks =
    Boolean(AGGREGATES[figure.aggregate].addsUp) &&
    by !== "change" &&
    !comparisonsIn(figure).includes("columnshare");
  const numbers = values.filter(isNumber).sort((a, b) => Math.abs(Number(b)) - Math.abs(Number(a)));
  const examples = numbers.filter((_, i) => i % Math.ceil(numbers.length / MOST_EXAMPLES) === 0);
  const shown = await asShown(
    selection,
    { figures: [figure] },
    examples.map((value) => [value]),
  );
  const written = shown.flatMap(({ value, label }): [number, string][] =>
    typeof label === "string" ? [[Number(value), label]] : [],
  );
  // The grid's text says neither that a number is a year, nor whether 1:30 is hours or minutes.
  const [factor] = gives === "count" || isShare(figure) || figure.factors.length > 1 ? [] : figure.factors;
  const style = factor && (await numberStyle(selection, factor, values));
  return {
    ...describeFigure(selection, figure),
    notation:
      (style?.isBare ?? style?.duration)
        ? { ...PLAIN, ...style }
        : (notationOf(written, !pickedFrom(figure)) ?? (isShare(figure) ? PERCENT : undefined)),
    addsUp: stacks,
    isCount: gives === "count" && !isShare(figure),
    isZeroWhenEmpty:
      isWhole &&
      (Boolean(AGGREGATES[figure.aggregate].addsUp) || gives === "count") &&
      !isSequential(figure) &&
      by !== "rowshare",
    isRunning: isWhole && by === "running",
  };
}

function addressOf(href: Href, { group, pivot, figures }: NonNullable<SummaryRequest["of"]>): Href {
  const grouped = figures.reduce(
    (all, figure) => all.add("_agg", figure),
    bareRows(href).set("_group", group),
  );
  return pivot === undefined ? grouped : grouped.set("_pivot", pivot);
}
