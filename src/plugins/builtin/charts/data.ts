import { formatCount, plural } from "../../../common/counts";
import type { RowMeasure, RowSet, RowTerm, Value } from "../../public";
import type { Chart } from "./chart";
import { AGGREGATES, needsY, type Choice } from "./choice";
import { labelsOf, OTHER_SERIES } from "./labels";
import { READERS, type Points } from "./readers";

const MOST_SERIES = 8;

/** Reads a chart over every row. Returns the reason instead when there is nothing to draw. */
export async function readChart(rows: RowSet, wanted: Choice): Promise<Chart | string> {
  const { type, x, y, aggregate, color } = wanted;
  if (!x || (needsY(wanted) && !y))
    return "This chart needs a column of numbers, and there is none. Try a bar chart that counts rows.";
  const choice = { ...wanted, x };
  const isTime = x.kind === "date";
  const xTerm: RowTerm = type === "bar" ? x.name : isTime ? { time: x.name, per: "day" } : { number: x.name };
  const yTerm = y && { number: y.name };
  const needs = [...(type === "bar" ? [] : [xTerm]), ...(yTerm ? [yTerm] : [])];
  const countOf = (of?: RowTerm): RowMeasure => ({ aggregate: "count", of });
  const counts = async (measures: RowMeasure[], within?: RowTerm[]): Promise<number[]> =>
    (await rows.groups({ measures, needs: within })).rows[0]!.map(Number);
  // Every column is named here, so that a table is read once for them all.
  const [total = 0, ...present] = await counts([
    countOf(),
    ...[...needs, x.name, color?.name ?? x.name].map(countOf),
  ]);
  const gaps = present.slice(0, needs.length).filter((filled) => filled < total);
  const [usable = total] = gaps.length > 1 ? await counts([countOf()], needs) : gaps;

  const needed = [
    type !== "bar" && `a ${isTime ? "date" : "number"} in ${x.name}`,
    y && `a number in ${y.name}`,
  ].filter(Boolean);
  if (total === 0) return "There are no rows to chart.";
  if (usable === 0) return `No row has ${needed.join(" and ")}. Choose another column.`;

  const { series, ...colors } = await readSeries(rows, color?.name, needs);
  const measure: RowMeasure = { aggregate: aggregate ?? "count", of: yTerm };
  const { data, part, bins } = await READERS[type](choice, {
    rows,
    needs,
    usable,
    xTerm,
    yTerm,
    measure,
    ...colors,
  });

  const leftOut = total - usable;
  const notes = [part ?? `Covers ${leftOut > 0 || total === 1 ? "" : "all "}${plural(usable, "row")}.`];
  if (leftOut > 0) notes.push(`Leaves out ${plural(leftOut, "row")} without ${needed.join(" or ")}.`);
  if (series.length > MOST_SERIES)
    notes.push(`The ${formatCount(MOST_SERIES)} commonest values of ${color!.name} have a colour.`);
  // In a summary each point may be one row, whose figure is then simply shown.
  const countPoints = async (): Promise<number> =>
    (await rows.groups({ by: [bins?.term ?? x.name, ...colors.seriesTerms], measures: [], needs, limit: 1 }))
      .total;
  const isAsGiven =
    y?.role === "figure" && ((y.addsUp && aggregate === "sum") || (await countPoints()) === usable);
  const name = !y ? "Rows" : aggregate && !isAsGiven ? `${AGGREGATES[aggregate]} of ${y.name}` : y.name;
  const title = `${name} by ${x.name}${bins ? `, per ${bins.name}` : ""}`;
  return { choice, data, series, measure: name, title, notes };
}

/** The commonest values of the colour column, and a term that lumps the others together. */
async function readSeries(
  rows: RowSet,
  column: string | undefined,
  needs: RowTerm[],
): Promise<Pick<Points, "seriesTerms" | "seriesOf"> & { series: string[] }> {
  if (column === undefined) return { series: [], seriesTerms: [], seriesOf: () => "" };
  const order = [{ index: 1, descending: true }];
  const commonest = await rows.groups({
    by: [column],
    measures: [{ aggregate: "count" }],
    needs,
    order,
    limit: MOST_SERIES,
  });
  const among = commonest.rows.map(([value = null]): Value => value);
  const labels = labelsOf(among);
  const sorted = labels.toSorted((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return {
    series: commonest.total > MOST_SERIES ? [...sorted, OTHER_SERIES] : sorted,
    seriesTerms: [{ column, among }],
    seriesOf: (index) => (typeof index === "number" ? labels[index]! : OTHER_SERIES),
  };
}
