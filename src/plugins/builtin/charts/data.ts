import type { Values } from "../../public";
import { DAY_MS, numberBins, timeBins, type Bins } from "./bins";
import { AGGREGATES, needsY, type Choice } from "./choice";
import type { ChartColumn } from "./columns";
import type { Source } from "./source";

const MOST_BARS = 20;
const MOST_SERIES = 8;
const MOST_DOTS = 5000;
const MOST_LINE_POINTS = 1000;
const MOST_LINE_PERIODS = 400;
const MOST_HISTOGRAM_BINS = 40;
const MOST_HISTOGRAM_PERIODS = 120;
export const OTHER_SERIES = "(other)";

export interface Datum {
  /** A bar's label, a number, or milliseconds since 1970. */
  x: string | number;
  /** Where a histogram's interval ends. */
  end?: number;
  y: number;
  series: string;
}

export interface Chart {
  choice: Choice & { x: ChartColumn };
  data: Datum[];
  /** The values that have a colour. Empty if there is no colour column. */
  series: string[];
  measure: string;
  title: string;
  /** Which rows it covers, and which it leaves out. */
  notes: string[];
}

interface Overview {
  total: number;
  usable: number;
  distinctX: number;
  low: number;
  high: number;
  fractions: number;
}

/** The usable rows, as `x`, `y` and `series`. */
interface Points {
  overview: Overview;
  from: string;
  query: (sql: string) => Promise<Datum[]>;
}

interface Reading {
  data: Datum[];
  /** Given when only a part is shown. */
  part?: string;
  bins?: Bins;
}

const count = (amount: number): string => amount.toLocaleString("en");
const rowCount = (amount: number): string => `${count(amount)} ${amount === 1 ? "row" : "rows"}`;

/** Reads a chart in SQL, over every row. Returns the reason instead when there is nothing to draw. */
export async function readChart(source: Source, wanted: Choice): Promise<Chart | string> {
  const { type, x, y, aggregate, color } = wanted;
  if (!x || (needsY(wanted) && !y))
    return "This chart needs a column of numbers, and there is none. Try a bar chart that counts rows.";
  const choice = { ...wanted, x };
  const isTime = x.kind === "date";
  const xSql = source[type === "bar" ? "label" : isTime ? "time" : "number"](x.name);
  const rows = `(select ${xSql} as x, ${y ? source.number(y.name) : 1} as y,
    ${color ? source.label(color.name) : "''"} as series from ${source.from})`;
  const isUsable = "x is not null and y is not null";
  const usableX = "case when y is not null then x end";
  const unit = isTime ? DAY_MS : 1;
  const overview = (
    await source.query<Overview>(`select count(*) as total, count(${usableX}) as usable,
      ${type === "bar" || type === "line" ? `count(distinct ${usableX})` : 0} as distinctX,
      min(${usableX}) as low, max(${usableX}) as high, total(x / ${unit} != round(x / ${unit})) as fractions
      from ${rows}`)
  )[0]!;

  const needs = [
    type !== "bar" && `a ${isTime ? "date" : "number"} in ${x.name}`,
    y && `a number in ${y.name}`,
  ];
  const needed = needs.filter(Boolean);
  if (overview.total === 0) return "There are no rows to chart.";
  if (overview.usable === 0) return `No row has ${needed.join(" and ")}. Choose another column.`;

  const usableRows = `${rows} where ${isUsable}`;
  const { series, sql: seriesSql, params } = await readSeries(source, color && usableRows);
  const { data, part, bins } = await READERS[type](choice, {
    overview,
    from: `(select x, y, ${seriesSql} as series from ${usableRows})`,
    query: (sql) => source.query<Datum>(sql, params),
  });

  const leftOut = overview.total - overview.usable;
  const notes = [
    part ?? `Covers ${leftOut > 0 || overview.total === 1 ? "" : "all "}${rowCount(overview.usable)}.`,
  ];
  if (leftOut > 0) notes.push(`Leaves out ${rowCount(leftOut)} without ${needed.join(" or ")}.`);
  if (series.length > MOST_SERIES)
    notes.push(`The ${MOST_SERIES} commonest values of ${color!.name} have a colour.`);
  const measure = !y ? "Rows" : aggregate ? `${AGGREGATES[aggregate]} of ${y.name}` : y.name;
  const title = `${measure} by ${x.name}${bins ? `, per ${bins.name}` : ""}`;
  return { choice, data, series, measure, title, notes };
}

/** The commonest values of the colour column, and SQL that lumps the others together. */
async function readSeries(
  source: Source,
  rows?: string,
): Promise<{ series: string[]; sql: string; params: Values }> {
  if (!rows) return { series: [], sql: "series", params: {} };
  const commonest = await source.query<Datum>(
    `select series from ${rows} group by 1 order by count(*) desc, 1 limit ${MOST_SERIES + 1}`,
  );
  const kept = commonest.slice(0, MOST_SERIES).map(({ series }) => series);
  const params = Object.fromEntries(kept.map((value, i) => [`chart_series_${i}`, value]));
  const list = Object.keys(params).map((name) => `:${name}`);
  kept.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return {
    series: commonest.length > MOST_SERIES ? [...kept, OTHER_SERIES] : kept,
    sql: `case when series in (${list.join(", ")}) then series else '${OTHER_SERIES}' end`,
    params,
  };
}

function grouped({ aggregate }: Choice, { from }: Points, x = "x"): string {
  return `select ${x} as x, ${aggregate}(y) as y, series from ${from} group by 1, 3`;
}

function binsFor({ x }: Choice, { low, high, fractions }: Overview, numbers: number, periods: number): Bins {
  const extent = { low, high, isWhole: fractions === 0 };
  return x?.kind === "date" ? timeBins(extent, periods) : numberBins(extent, numbers);
}

const READERS: Record<Choice["type"], (choice: Chart["choice"], points: Points) => Promise<Reading>> = {
  async bar(choice, points) {
    const { distinctX, usable } = points.overview;
    const order = { number: "cast(x as real), x", date: "x", text: "size desc, x", unknown: "x" }[
      choice.x.kind
    ];
    const data = await points.query(`with chart_parts as (${grouped(choice, points)}),
      chart_bars as (select x, sum(y) as size from chart_parts group by x order by size desc, x limit ${MOST_BARS})
      select x, y, series from chart_parts join chart_bars using (x) order by ${order}`);
    const part = `Shows the top ${MOST_BARS} of ${count(distinctX)} values of ${choice.x.name}, from ${rowCount(usable)}.`;
    return { data, part: distinctX > MOST_BARS ? part : undefined };
  },

  async line(choice, points) {
    // A count of rows at each instant would be a flat line of ones.
    const countsTimes = choice.x.kind === "date" && choice.aggregate === "count";
    const bins =
      countsTimes ||
      points.overview.distinctX > (choice.x.kind === "date" ? MOST_LINE_PERIODS : MOST_LINE_POINTS)
        ? binsFor(choice, points.overview, MOST_LINE_POINTS, MOST_LINE_PERIODS)
        : undefined;
    return { bins, data: await points.query(`${grouped(choice, points, bins?.sql)} order by 1`) };
  },

  async scatter(_choice, { overview: { usable }, from, query }) {
    if (usable <= MOST_DOTS) return { data: await query(`select * from ${from} limit ${MOST_DOTS}`) };
    const data =
      await query(`select x, y, series from (select *, row_number() over () as position from ${from})
      where position * ${MOST_DOTS} % ${usable} < ${MOST_DOTS} limit ${MOST_DOTS}`);
    return { data, part: `Shows an even sample of ${count(data.length)} of ${rowCount(usable)}.` };
  },

  async histogram(choice, points) {
    const bins = binsFor(choice, points.overview, MOST_HISTOGRAM_BINS, MOST_HISTOGRAM_PERIODS);
    const counts = await points.query(`${grouped(choice, points, bins.sql)} order by 1`);
    return { bins, data: counts.map((datum) => ({ ...datum, end: bins.endOf(Number(datum.x)) })) };
  },
};
