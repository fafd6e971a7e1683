import { AGGREGATES } from "../../common/aggregates";
import type { Href } from "../../core/addresses/href";
import { isNumber } from "../../core/formats/value-text";
import { bareRows, SORT_ARGUMENTS } from "../../core/grouping/asked";
import { layOut } from "../../core/grouping/layout";
import { countUnread, notesOn } from "../../core/grouping/notes";
import { readPlan } from "../../core/grouping/plan";
import { summarise, type Summarised } from "../../core/grouping/summarise";
import type { Selection } from "../../core/table/selection";
import { withArguments } from "../../core/table/table-request";
import type { Row } from "../../sqlite/values";
import type { Summary, SummaryRequest } from "../public";
import { describeFigure } from "./describe";
import { describeKey } from "./groups";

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
  const summary = await summarise(selection, plan, { limit, offset: 0 }, true);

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
    figures: plan.figures.map((figure) => ({
      ...describeFigure(figure),
      addsUp: AGGREGATES[figure.aggregate].addsUp ?? false,
    })),
    cells: cells.map((cell, n) => ({
      groups: described.map(({ indexes }) => indexes[n]!),
      figures: cell
        .slice(keys.length)
        .map((value) => (isNumber(value) && Number.isFinite(Number(value)) ? Number(value) : null)),
    })),
    total: summary.total,
    notes: notesOn(selection, summary, await countUnread(selection, plan)),
  };
}

function addressOf(href: Href, { group, pivot, figures }: NonNullable<SummaryRequest["of"]>): Href {
  const grouped = figures.reduce(
    (all, figure) => all.add("_agg", figure),
    bareRows(href).set("_group", group),
  );
  return pivot === undefined ? grouped : grouped.set("_pivot", pivot);
}

/** Each has its keys, with a pivot's last, and then its figures. */
function cellsOf({ plan, columns, across, rows }: Summarised): Row[] {
  if (!plan.pivot) return rows.map((row) => row.slice(0, columns.length));
  const [keys, figures] = [plan.keys.length, plan.figures.length];
  return rows.flatMap((row) =>
    across.flatMap(({ value }, i) =>
      row[columns.length + i] === 0n
        ? []
        : [[...row.slice(0, keys), value, ...row.slice(keys + i * figures, keys + (i + 1) * figures)]],
    ),
  );
}
