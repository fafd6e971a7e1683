import * as Plot from "@observablehq/plot";
import { MS_PER_DAY } from "../../../common/iso-dates";
import {
  axisName,
  bottomAxis,
  columnLabels,
  extentOf,
  figureName,
  HEADROOM,
  leftAxis,
  leftMargin,
  numberAxis,
  overhang,
  SOFT,
  valueAxis,
  type NumberAxis,
} from "./axes";
import type { Chart, Datum, Drawing, Layout, Pane, Place, Scales, Spot } from "./chart";
import { byPlace, spansOf, type Span } from "./stack";
import { LINE_HEIGHT, widest } from "./text";

const MOST_MARKED_POINTS = 60;
const INSET = 8;

const colorOf = ({ series }: Datum): string => series.color;

interface Along {
  positionOf: (place: Place) => number;
  scale: Plot.ScaleOptions;
  mark: Plot.Markish;
  margin: number;
  marginRight: number;
}

function along(chart: Chart, width: number): Along {
  const { x, places, log, type } = chart;
  const margin = LINE_HEIGHT + 6;
  if (type.draws === "summary" && (x.kind === "other" || x.kind === "cycle")) {
    const lanes = new Map(places.map((place, i) => [place, i + 0.5]));
    const scale = { domain: [0, places.length], axis: null };
    return {
      positionOf: (place) => lanes.get(place)!,
      scale,
      marginRight: 8,
      ...columnLabels(chart, width / places.length),
    };
  }
  const positionOf = ({ at }: Place): number => at!;
  const domain = extentOf(places.map(positionOf));
  const look = { label: null, fill: SOFT, stroke: SOFT, tickSize: 4 };
  const labels = places.map(({ label }) => label);
  // A few periods are named themselves, where an axis of its own would mark dates between them.
  if (x.isSteady && !log.x && places.length <= 24 && (widest(labels) + 12) * places.length < width) {
    const mark = Plot.axisX(places.map(positionOf), { ...look, text: (_: number, i: number) => labels[i] });
    const inset = overhang(labels.at(-1)!);
    return { positionOf, scale: { type: "linear", domain, inset, axis: null }, mark, margin, marginRight: 0 };
  }
  const count = Math.max(3, Math.min(width / 100, type.draws === "summary" ? places.length : Infinity));
  if (x.kind === "time") {
    const hasTwoLines = domain[1] - domain[0] < count * 366 * MS_PER_DAY;
    const scale = { type: "utc", domain, inset: INSET, axis: null } as const;
    const mark = Plot.axisX({ ...look, ticks: count });
    return { positionOf, scale, mark, margin: margin + (hasTwoLines ? LINE_HEIGHT : 0), marginRight: 14 };
  }
  const axis = numberAxis(places.map(positionOf), { count, notation: x.notation, isLog: log.x });
  const marginRight = overhang(axis.format(axis.ticks.at(-1)!));
  return { positionOf, scale: { ...axis.scale, inset: INSET }, mark: bottomAxis(axis), margin, marginRight };
}

/** An axis of times names a year only where one begins. */
function nameOfX({ x, log, places }: Chart): string {
  const years = x.kind === "time" ? extentOf(places.map(({ at }) => new Date(at!).getUTCFullYear())) : [];
  return [x.heading, log.x && "logarithmic scale", years[0] === years[1] && years[0]]
    .filter(Boolean)
    .join(", ");
}

function onAxes(
  chart: Chart,
  pane: Pane,
  { width, height }: Parameters<Layout>[2],
  axis: NumberAxis,
  marksFor: (x: (datum: Datum) => number) => Plot.Markish[],
  spotsFor: (pixelOf: (place: Place) => number, scales: Scales) => Spot[],
): Drawing {
  const marginLeft = leftMargin(axis);
  const { positionOf, scale, mark, margin, marginRight } = along(chart, width - marginLeft - 8);
  const marginBottom = margin + LINE_HEIGHT + 8;
  return {
    plot: {
      height: height - 2 * LINE_HEIGHT + marginBottom,
      marginTop: HEADROOM,
      marginBottom,
      marginLeft,
      marginRight,
      x: scale,
      y: axis.scale,
      marks: [
        leftAxis(axis),
        mark,
        figureName(chart, pane, width, marginLeft),
        axisName(nameOfX(chart), width, marginBottom),
        axis.ticks.includes(0) ? Plot.ruleY([0], { strokeOpacity: 0.6 }) : null,
        ...marksFor(({ place }) => positionOf(place)),
      ],
    },
    spots: (scales) => spotsFor((place) => scales.x(positionOf(place)), scales),
  };
}

/** A line from top to bottom at each place, which tells of every series there. */
const ruleSpots =
  ({ places }: Chart, { data }: Pane, { ticks }: NumberAxis) =>
  (pixelOf: (place: Place) => number, { y }: Scales): Spot[] => {
    const grouped = byPlace(data);
    const [top, bottom] = [y(ticks.at(-1)!), y(ticks[0]!)];
    return places.map((place) => ({
      box: { x: pixelOf(place) - 1, y: top, width: 2, height: bottom - top },
      place,
      data: grouped.get(place) ?? [],
    }));
  };

/** A point with a gap on both sides has no line to be seen by. */
function loneOnes<Point extends Datum>(points: Point[]): Point[] {
  const joins = (point: Point, other?: Point): boolean =>
    other?.series === point.series && !Number.isNaN(other.value);
  return points.filter((point, i) => !joins(point, points[i - 1]) && !joins(point, points[i + 1]));
}

export const lines: Layout = (chart, pane, size) => {
  const { data, y } = pane;
  const axis = valueAxis(
    chart,
    pane,
    data.map(({ value }) => value),
    size.height / 60,
    y.addsUp && !chart.log.y,
  );
  const isSparse = chart.places.length <= Math.min(MOST_MARKED_POINTS, size.width / 12);
  const marks = (x: (datum: Datum) => number): Plot.Markish[] => [
    Plot.line(data, {
      x,
      y: "value",
      z: "series",
      stroke: colorOf,
      strokeWidth: data.length > 200 ? 1.4 : 2,
    }),
    Plot.dot(isSparse ? data : loneOnes(data), { x, y: "value", fill: colorOf, r: 2.5 }),
  ];
  return onAxes(chart, pane, size, axis, marks, ruleSpots(chart, pane, axis));
};

export const areas: Layout = (chart, pane, size) => {
  const spans = spansOf(pane.data, chart.stack);
  const axis = valueAxis(
    chart,
    pane,
    spans.map(({ to }) => to),
    size.height / 60,
    true,
  );
  const isStacked = chart.stack !== "off";
  const y1 = ({ from }: Span): number => from || axis.base;
  const marks = (x: (datum: Datum) => number): Plot.Markish[] => [
    Plot.areaY(spans, { x, y1, y2: "to", z: "series", fill: colorOf, fillOpacity: isStacked ? 0.9 : 0.25 }),
    isStacked ? null : Plot.line(spans, { x, y: "to", z: "series", stroke: colorOf, strokeWidth: 1.6 }),
    Plot.dot(loneOnes(spans), { x, y: "to", fill: colorOf, r: 2.5 }),
  ];
  return onAxes(chart, pane, size, axis, marks, ruleSpots(chart, pane, axis));
};

export const dots: Layout = (chart, pane, size) => {
  const { data } = pane;
  const axis = valueAxis(
    chart,
    pane,
    data.map(({ value }) => value),
    size.height / 60,
  );
  const look = data.length > 500 ? { r: 2, fillOpacity: 0.55 } : { r: 3.5, fillOpacity: 0.8 };
  const spots = (pixelOf: (place: Place) => number, { y }: Scales): Spot[] =>
    data
      .map((datum) => ({
        box: { x: pixelOf(datum.place) - 6, y: y(datum.value) - 6, width: 12, height: 12 },
        place: datum.place,
        data: [datum],
      }))
      .sort((a, b) => a.box.x - b.box.x);
  return onAxes(
    chart,
    pane,
    size,
    axis,
    (x) => [Plot.dot(data, { x, y: "value", fill: colorOf, ...look })],
    spots,
  );
};
