import * as Plot from "@observablehq/plot";
import { briefly, PERCENT, rounded } from "../../../common/notation";
import {
  axisName,
  bottomAxis,
  columnLabels,
  figureName,
  HEADROOM,
  leftAxis,
  leftMargin,
  overhang,
  rowLabels,
  runLabels,
  valueAxis,
  withoutSpare,
  type NumberAxis,
} from "./axes";
import type { Chart, Drawing, Layout, Pane, Spot } from "./chart";
import { byPlace, spansOf, type Span } from "./stack";
import { LINE_HEIGHT, widest, widthOf } from "./text";

const LABEL_SIZE = 11;
const LABEL_GAP = 4;
const WIDEST_BAR = 90;

/** Each place has a lane one unit wide, and a bar takes a part of it. */
interface Bar extends Span {
  start: number;
  end: number;
}

interface Label {
  text: string;
  lane: number;
  value: number;
}

/** @param share How much of its lane a place's bars fill. */
function barsOf({ places, stack }: Chart, { series, data }: Pane, share: number): Bar[] {
  const lanes = new Map(places.map((place, i) => [place, i]));
  const strip = share / (stack === "off" ? series.length : 1);
  return spansOf(data, stack)
    .filter(({ to }) => Number.isFinite(to))
    .map((span) => {
      const start =
        lanes.get(span.place)! +
        (1 - share) / 2 +
        (stack === "off" ? series.indexOf(span.series) * strip : 0);
      return { ...span, start, end: start + strip };
    });
}

/** Past the end of each bar, its value, or the total of its stack. */
function endLabels({ stack }: Chart, bars: Bar[], compactFrom?: number): Label[] {
  if (stack === "percent") return [];
  return (stack === "off" ? bars.map((bar) => [bar]) : [...byPlace(bars).values()]).map((parts) => {
    const { start, end, figure } = parts[0]!;
    const total = parts.reduce((sum, { value }) => sum + value, 0);
    const furthest = (total < 0 ? Math.min : Math.max)(...parts.map(({ to }) => to));
    return { text: rounded(total, figure.notation, compactFrom), lane: (start + end) / 2, value: furthest };
  });
}

/** Within each part of a stack that has room, its own value or share. */
function innerLabels({ stack }: Chart, bars: Bar[], fits: (text: string, size: number) => boolean): Label[] {
  if (stack === "off") return [];
  const stacks = byPlace(bars);
  return bars.flatMap(({ place, from, to, start, end, value, figure }) => {
    const text = stack === "percent" ? rounded(to - from, PERCENT) : rounded(value, figure.notation);
    const isTotal = stack === "on" && stacks.get(place)!.length === 1;
    return !isTotal && fits(text, Math.abs(to - from))
      ? [{ text, lane: (start + end) / 2, value: (from + to) / 2 }]
      : [];
  });
}

/** The same marks serve both ways round. */
function barMarks(
  bars: Bar[],
  axis: NumberAxis,
  ends: Label[],
  inner: Label[],
  isUpright: boolean,
): Plot.Markish[] {
  const [lane, value] = isUpright ? ["x", "y"] : ["y", "x"];
  const at = { [lane]: "lane", [value]: "value", text: "text", fontSize: LABEL_SIZE };
  const beyond = (sign: number): Plot.Markish =>
    Plot.text(
      ends.filter((label) => label.value < 0 === sign < 0),
      isUpright
        ? { ...at, dy: -sign * LABEL_GAP, lineAnchor: sign > 0 ? "bottom" : "top", className: "values" }
        : { ...at, dx: sign * LABEL_GAP, textAnchor: sign > 0 ? "start" : "end", className: "values" },
    );
  return [
    Plot.rect(bars, {
      className: "bar",
      fill: ({ series }: Bar) => series.color,
      [`${lane}1`]: "start",
      [`${lane}2`]: "end",
      [`${value}1`]: ({ from }: Bar) => from || axis.base,
      [`${value}2`]: "to",
    }),
    (isUpright ? Plot.ruleY : Plot.ruleX)([axis.base], { strokeOpacity: 0.6 }),
    beyond(1),
    beyond(-1),
    Plot.text(inner, { ...at, fill: "#ffffff", className: "values" }),
  ];
}

/** A spot covers a place's whole lane, so that a short bar is as easy to hit as a long one. */
function laneSpots({ places, x }: Chart, { data }: Pane, boxOf: (lane: number) => Spot["box"]): Spot[] {
  const grouped = byPlace(data);
  return places.map((place, i) => ({
    box: boxOf(i),
    place,
    data: grouped.get(place) ?? [],
    filters: place.isEmpty || place.filters.length === 0 ? undefined : place.filters,
    description: `${x.heading} is ${place.label}`,
  }));
}

const reachOf = (bars: Bar[]): number[] => bars.map(({ to }) => to);
const lengthOf = ({ scale: { domain } }: NumberAxis): number => domain[1] - domain[0];

export const lyingBars: Layout = (chart, pane, { width }) => {
  const { places, stack } = chart;
  const labels = rowLabels(
    places.map(({ label }) => label),
    width,
  );
  const strips = stack === "off" ? pane.series.length : 1;
  const lane = Math.max(places.length > 12 ? 21 : 28, labels.lines * LINE_HEIGHT + 3, strips * 13 + 8);
  const bars = barsOf(chart, pane, (lane - (strips > 1 ? 8 : 5)) / lane);
  const ends = endLabels(chart, bars);
  const room = (isNegative: boolean): number =>
    widest(ends.filter(({ value }) => value < 0 === isNegative).map(({ text }) => text));
  const reach = reachOf(bars);
  const axis = withoutSpare(
    valueAxis(chart, pane, reach, Math.max(2, (width - labels.margin) / 130), true),
    reach,
  );
  const marginRight = Math.max(room(false) + LABEL_GAP, overhang(axis.format(axis.ticks.at(-1)!)));
  const pixels = (width - labels.margin - marginRight - room(true)) / lengthOf(axis);
  const inner = innerLabels(chart, bars, (text, size) => widthOf(text) + 4 < size * pixels);
  const marginTop = HEADROOM - 8;
  return {
    plot: {
      height: marginTop + places.length * lane + 24,
      marginTop,
      marginBottom: 24,
      marginLeft: labels.margin,
      marginRight,
      x: { ...axis.scale, insetLeft: room(true) && room(true) + LABEL_GAP },
      y: { domain: [places.length, 0], axis: null },
      marks: [
        bottomAxis(axis),
        labels.mark,
        figureName(chart, pane, width - labels.margin, 0, marginTop),
        ...barMarks(bars, axis, ends, inner, false),
      ],
    },
    spots: ({ y }) => laneSpots(chart, pane, (i) => ({ x: 0, y: y(i), width, height: lane })),
  };
};

function standing(
  chart: Chart,
  pane: Pane,
  { width, height }: Parameters<Layout>[2],
  shareOf: (lane: number) => number,
  labelsFor: (lane: number) => ReturnType<typeof columnLabels>,
  marginRight: number,
): Drawing {
  const { places, stack, x } = chart;
  const axis = valueAxis(chart, pane, reachOf(barsOf(chart, pane, 1)), height / 60, true);
  const marginLeft = Math.max(leftMargin(axis), marginRight);
  const lane = (width - marginLeft - marginRight) / places.length;
  const bars = barsOf(chart, pane, shareOf(lane));
  const labels = labelsFor(lane);
  const marginBottom = labels.margin + LINE_HEIGHT + 8;
  const barWidth = bars[0] ? (bars[0].end - bars[0].start) * lane : lane;
  const room = stack === "off" && pane.series.length > 1 ? barWidth : lane;
  const fit = (all: Label[]): boolean => all.every(({ text }) => widthOf(text, LABEL_SIZE) <= room - 3);
  // A label on only some bars would make them look like the ones that matter.
  const ends = [endLabels(chart, bars), endLabels(chart, bars, 1e3)].find(fit) ?? [];
  const plotHeight = height - HEADROOM - 2 * LINE_HEIGHT;
  const inner = innerLabels(chart, bars, (_, size) => (size * plotHeight) / lengthOf(axis) > LINE_HEIGHT);
  const isNarrow = inner.some(({ text }) => widthOf(text, LABEL_SIZE) > Math.min(barWidth + 1, lane - 4));
  const inset = (sign: number): number =>
    ends.some(({ value }) => value / axis.ticks.at(sign > 0 ? -1 : 0)! > 0.93 && value * sign > 0)
      ? LINE_HEIGHT
      : 0;
  return {
    plot: {
      height: HEADROOM + plotHeight + marginBottom,
      marginTop: HEADROOM,
      marginBottom,
      marginLeft,
      marginRight,
      x: { domain: [0, places.length], axis: null },
      y: { ...axis.scale, insetTop: inset(1), insetBottom: inset(-1) },
      marks: [
        leftAxis(axis),
        labels.mark,
        figureName(chart, pane, width, marginLeft),
        axisName(x.heading, width, marginBottom),
        ...barMarks(bars, axis, ends, isNarrow ? [] : inner, true),
      ],
    },
    spots: (scales) =>
      laneSpots(chart, pane, (i) => ({ x: scales.x(i), y: HEADROOM, width: lane, height: plotHeight })),
  };
}

export const uprightBars: Layout = (chart, pane, size) => {
  const { places, x, stack } = chart;
  const strips = stack === "off" ? pane.series.length : 1;
  const shareOf = (lane: number): number => Math.min(0.82, (WIDEST_BAR * strips) / lane);
  return standing(
    chart,
    pane,
    size,
    shareOf,
    (lane) => columnLabels(chart, lane),
    x.isSteady ? overhang(places.at(-1)!.label) / 2 : 4,
  );
};

/** The bins are equally wide even where they widen, and their edges are labelled. */
export const bins: Layout = (chart, pane, size) => {
  const { places, x } = chart;
  const edges = [...places.map(({ at }) => at!), places.at(-1)!.end!];
  const compactFrom = edges.some((edge) => Math.abs(edge) >= 1e5) ? 1e3 : 1e5;
  const texts =
    x.kind === "time"
      ? places.map(({ label }) => label)
      : edges.map((edge) => briefly(edge, x.notation, compactFrom));
  const labelsFor = (lane: number): ReturnType<typeof columnLabels> =>
    runLabels(texts, lane, x.kind === "time" ? 0.5 : 0);
  return standing(
    chart,
    pane,
    size,
    (lane) => 1 - Math.min(1 / lane, 0.2),
    labelsFor,
    overhang(texts.at(-1)!),
  );
};
