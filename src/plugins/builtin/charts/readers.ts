import { formatCount, plural } from "../../../common/counts";
import type { RowMeasure, RowSet, RowTerm, Value } from "../../public";
import { DAY_MS, numberBins, PERIODS, startOf, timeBins, type Bins } from "./bins";
import type { Chart, Datum } from "./chart";
import { labelsOf } from "./labels";

const MOST_BARS = 20;
const MOST_DOTS = 5000;
const MOST_LINE_POINTS = 1000;
const MOST_LINE_PERIODS = 400;
const MOST_HISTOGRAM_BINS = 40;
const MOST_HISTOGRAM_PERIODS = 120;
/** More than any chart's points in all of its series. */
const EVERY_GROUP = 100_000;

/** The rows that a chart can use, and what it reads of each. */
export interface Points {
  rows: RowSet;
  needs: RowTerm[];
  usable: number;
  /** For times, the day. */
  xTerm: RowTerm;
  yTerm: RowTerm | undefined;
  measure: RowMeasure;
  /** None without a colour. */
  seriesTerms: RowTerm[];
  seriesOf: (key: Value | undefined) => string;
}

interface Reading {
  data: Datum[];
  /** Given when only a part is shown. */
  part?: string;
  bins?: Bins;
}

type Choice = Chart["choice"];

/** The measure for each key and series, in the order of the keys. */
async function grouped(
  { rows, needs, measure, seriesTerms, seriesOf }: Points,
  term: RowTerm,
  place: (key: Value) => Omit<Datum, "y" | "series">,
): Promise<Datum[]> {
  const groups = await rows.groups({
    by: [term, ...seriesTerms],
    measures: [measure],
    needs: [...needs, term],
    limit: EVERY_GROUP,
  });
  return groups.rows.map((row) => ({ ...place(row[0]!), y: Number(row.at(-1)), series: seriesOf(row[1]) }));
}

async function overall({ rows, needs }: Points, ...measures: RowMeasure[]): Promise<Value[]> {
  return (await rows.groups({ measures, needs })).rows[0]!;
}

const extentOf = (points: Points, of: RowTerm): Promise<Value[]> =>
  overall(points, { aggregate: "min", of }, { aggregate: "max", of });

async function binsFor({ x }: Choice, points: Points, numbers: number, periods: number): Promise<Bins> {
  if (x.kind !== "date") {
    const [low = 0, high = 0] = (await extentOf(points, points.xTerm)).map(Number);
    return numberBins(
      x.name,
      low,
      high,
      x.isWhole && Number.isInteger(low) && Number.isInteger(high),
      numbers,
    );
  }
  // The shortest period that gives few enough. Each extent is known only to the period before.
  let [chosen, span] = [PERIODS[0]!, Infinity];
  const measureSpan = async (period: (typeof PERIODS)[number]): Promise<number> => {
    const [low = 0, high = 0] = (await extentOf(points, { time: x.name, per: period.name })).map(startOf);
    return high - low;
  };
  for (const period of PERIODS.slice(1)) {
    if (span === Infinity) span = await measureSpan(PERIODS.find(({ ms }) => ms === DAY_MS)!);
    if (period.ms < DAY_MS && (x.isWhole || (span - chosen.ms) / period.ms > periods)) break;
    if (period.ms < DAY_MS) span = await measureSpan(period);
    if (span / period.ms > periods) break;
    chosen = period;
  }
  return timeBins(x.name, chosen);
}

/** Where a value is on the axis, and the term that gives it. */
function exactly({ x }: Choice, { xTerm }: Points): [RowTerm, (key: Value) => number] {
  return x.kind === "date" ? [{ time: x.name, per: "second" }, startOf] : [xTerm, Number];
}

export const READERS: Record<Choice["type"], (choice: Choice, points: Points) => Promise<Reading>> = {
  async bar({ x }, points) {
    const { rows, needs, measure, usable } = points;
    const order = [{ index: 1, descending: true }];
    const top = await rows.groups({ by: [x.name], measures: [measure], needs, order, limit: MOST_BARS });
    const among = top.rows.map(([value = null]) => value);
    const labels = labelsOf(among);
    const place = (index: Value): Omit<Datum, "y" | "series"> => ({
      x: labels[Number(index)]!,
      value: among[Number(index)],
    });
    const data =
      points.seriesTerms.length > 0
        ? await grouped(points, { column: x.name, among }, place)
        : top.rows.map(([, y], index) => ({ ...place(index), y: Number(y), series: "" }));
    if (x.kind === "number") data.sort((a, b) => (Number(a.value) || 0) - (Number(b.value) || 0));
    else if (x.kind !== "text") data.sort((a, b) => (a.x < b.x ? -1 : Number(a.x > b.x)));
    const part = `Shows the top ${MOST_BARS} of ${formatCount(top.total)} values of ${x.name}, from ${plural(usable, "row")}.`;
    return { data, part: top.total > MOST_BARS ? part : undefined };
  },

  async line(choice, points) {
    const { x, aggregate } = choice;
    const isTime = x.kind === "date";
    // A count of rows at each instant would be a flat line of ones.
    const isBinned =
      (isTime && aggregate === "count") ||
      Number((await overall(points, { aggregate: "distinct", of: x.name }))[0]) >
        (isTime ? MOST_LINE_PERIODS : MOST_LINE_POINTS);
    const bins = isBinned ? await binsFor(choice, points, MOST_LINE_POINTS, MOST_LINE_PERIODS) : undefined;
    const [term, at] = bins ? [bins.term, (key: Value) => bins.spanOf(key)[0]] : exactly(choice, points);
    return { bins, data: await grouped(points, term, (key) => ({ x: at(key) })) };
  },

  async scatter(choice, points) {
    const { rows, needs, usable, yTerm, seriesTerms, seriesOf } = points;
    const [term, at] = exactly(choice, points);
    const sample = await rows.sample({ terms: [term, yTerm!, ...seriesTerms], needs, limit: MOST_DOTS });
    const data = sample.rows.map(([x = null, y, series]) => ({
      x: at(x),
      y: Number(y),
      series: seriesOf(series),
    }));
    return {
      data,
      part:
        usable > MOST_DOTS
          ? `Shows an even sample of ${formatCount(data.length)} of ${plural(usable, "row")}.`
          : undefined,
    };
  },

  async histogram(choice, points) {
    const bins = await binsFor(choice, points, MOST_HISTOGRAM_BINS, MOST_HISTOGRAM_PERIODS);
    const place = (key: Value): Omit<Datum, "y" | "series"> => {
      const [x, end] = bins.spanOf(key);
      return { x, end };
    };
    return { bins, data: await grouped(points, bins.term, place) };
  },
};
