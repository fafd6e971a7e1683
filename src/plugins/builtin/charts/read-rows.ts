import { AGGREGATES } from "../../../common/aggregates";
import { formatCount, plural } from "../../../common/counts";
import { timeOf } from "../../../common/iso-dates";
import { exactly } from "../../../common/notation";
import type { RowField, RowTerm } from "../../public";
import type { Choice, Datum, Figure, Reading, Source } from "./chart";
import { coverageOf, NEEDS_NUMBERS, placed } from "./coverage";
import { commonestSeries } from "./series";

const MOST_DOTS = 5000;
const COUNT: Figure = { name: "count", heading: AGGREGATES.count.words, kind: "number", addsUp: true };

const coverage = ({ rows }: Source, needed: RowField[], color?: RowField): ReturnType<typeof coverageOf> =>
  coverageOf(rows, needed, color ? [{ aggregate: "count", of: color.name }] : []);

/** A dot for each row, or for an even sample of them. */
export async function readDots(source: Source, { x, ys: [y], color }: Choice): Promise<Reading | string> {
  if (!x || !y) return NEEDS_NUMBERS;
  const covered = await coverage(source, [x, y], color);
  if (typeof covered === "string") return covered;
  const { series, rest, notes } = await commonestSeries(source.rows, color);
  const isTime = x.kind === "time";
  const needs = [placed(x), placed(y)];
  const terms: RowTerm[] = [isTime && !x.isStepped ? { time: x.name, per: "second" } : needs[0]!, needs[1]!];
  if (color) terms.push({ column: color.name, among: series.map(({ value }) => value) });
  const { rows } = await source.rows.sample({ terms, needs, limit: MOST_DOTS });
  const data = rows.map(([at, value, index]): Datum => ({
    place: {
      label: isTime ? String(at).replace(" 00:00:00", "") : exactly(Number(at), x.notation),
      at: isTime ? timeOf(String(at)) : Number(at),
      filters: [],
    },
    series: series[Number(index ?? -1)] ?? rest[0]!,
    figure: y,
    value: Number(value),
  }));
  if (covered.usable > MOST_DOTS)
    covered.notes[0] = `Shows an even sample of ${formatCount(data.length)} of ${plural(covered.usable, "row")}.`;
  const places = data.map(({ place }) => place);
  const panes = [{ y, series: [...series, ...rest], data }];
  return { x, places, panes, seriesHeading: color?.heading, notes: [...covered.notes, ...notes] };
}

/** The bins of x's range facet. */
export async function readBins(source: Source, { x, color }: Choice): Promise<Reading | string> {
  if (!x) return NEEDS_NUMBERS;
  const covered = await coverage(source, [x], color);
  if (typeof covered === "string") return covered;
  const { series, rest, notes } = await commonestSeries(source.rows, color);
  const { bins, counts, widens } = await source.rows.ranges(
    x.name,
    series.map(({ filters = [] }) => filters),
  );
  if (x.kind === "number")
    for (const bin of bins)
      bin.label = `${exactly(bin.at!, x.notation)} to under ${exactly(bin.end, x.notation)}`;
  const [all = [], ...parts] = counts;
  const others = all.map((count, i) => parts.reduce((left, part) => left - part[i]!, count));
  const data = [...series, ...rest].flatMap((one, n) =>
    bins.map((place, i): Datum => ({ place, series: one, figure: COUNT, value: (parts[n] ?? others)[i]! })),
  );
  if (widens) notes.push("The intervals widen away from zero.");
  const panes = [{ y: COUNT, series: [...series, ...rest], data }];
  return { x, places: bins, panes, seriesHeading: color?.heading, notes: [...covered.notes, ...notes] };
}
