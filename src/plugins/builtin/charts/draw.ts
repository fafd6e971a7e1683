import * as Plot from "@observablehq/plot";
import type { Chart, Datum, Layout } from "./chart";
import { shorten } from "./look";
import { isYear } from "./roles";

export const FONT_SIZE = 11;
/** A generous average, for leaving room. */
export const CHARACTER_WIDTH = 6.6;
const MOST_MARKED_POINTS = 120;
const THICKEST_BAR = 40;

function formatNumber(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 12 });
}

function formatTick(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return Number(value.toPrecision(6)).toExponential();
  return value.toLocaleString("en", {
    notation: size >= 1e6 ? "compact" : "standard",
    maximumSignificantDigits: 6,
  });
}

function shared({ x, y }: Chart): Plot.MarkOptions {
  const title = ({ place, series, value }: Datum): string =>
    [`${x.heading}: ${shorten(place.label, 80)}`, `${y.heading}: ${formatNumber(value)}`, series.label].join(
      "\n",
    );
  return { tip: true, title, fill: ({ series }: Datum) => series.color };
}

/** Counts have no ticks between whole numbers. */
function measureScale({ y, data }: Chart): Plot.ScaleOptions {
  const isWhole = data.every(({ value }) => Number.isInteger(value));
  const tickFormat = (value: number): string =>
    isWhole && !Number.isInteger(value) ? "" : formatTick(value);
  return { label: y.heading, grid: true, nice: true, zero: y.addsUp, tickSize: 0, tickFormat };
}

export const bars: Layout = (chart, { width, height }) => {
  const { places, series, data, y } = chart;
  const longest = Math.min(
    Math.max(...places.map(({ label }) => label.length)),
    Math.floor((width * 0.36) / CHARACTER_WIDTH),
  );
  const barsHeight = Math.min(height, places.length * THICKEST_BAR + 44);
  const position = { ...shared(chart), y: ({ place }: Datum) => places.indexOf(place) };
  // What does not add up stands side by side, each colour in its own strip of the lane.
  const strip = (((barsHeight - 46) / places.length) * 0.88) / series.length;
  const strips = series.map((one, i) =>
    Plot.barX(
      data.filter((datum) => datum.series === one),
      { ...position, x1: 0, x2: "value", insetTop: i * strip, insetBottom: (series.length - 1 - i) * strip },
    ),
  );
  return {
    height: barsHeight,
    marginTop: 4,
    marginLeft: longest * CHARACTER_WIDTH + 14,
    x: { ...measureScale(chart), ticks: Math.max(2, width / 130) },
    y: {
      type: "band",
      label: null,
      tickSize: 0,
      tickFormat: (i: number) => shorten(places[i]!.label, longest),
    },
    marks: [y.addsUp ? Plot.barX(data, { ...position, x: "value" }) : strips, Plot.ruleX([0])],
  };
};

const POSITION = { x: ({ place }: Datum) => place.at ?? place.label, y: "value" };

function onAxes(chart: Chart, width: number, ...marks: Plot.Markish[]): Plot.PlotOptions {
  const { x } = chart;
  const scale: Plot.ScaleOptions =
    x.kind === "number"
      ? { tickFormat: isYear(x) ? String : formatTick }
      : { type: x.kind === "time" ? "utc" : "point" };
  return {
    marginTop: 26,
    marginLeft: 56,
    x: { ...scale, label: x.heading, inset: 6, ticks: Math.max(3, width / 110) },
    y: measureScale(chart),
    marks,
  };
}

export const lines: Layout = (chart, { width }) => {
  const r = chart.data.length <= MOST_MARKED_POINTS ? 2.5 : 0.75;
  const line = Plot.line(chart.data, {
    ...POSITION,
    stroke: ({ series }: Datum) => series.color,
    sort: POSITION.x,
  });
  return onAxes(chart, width, line, Plot.dot(chart.data, { ...shared(chart), ...POSITION, r }));
};

export const dots: Layout = (chart, { width }) => {
  const look = chart.data.length > 500 ? { r: 2, fillOpacity: 0.55 } : { r: 3.5, fillOpacity: 0.8 };
  return onAxes(chart, width, Plot.dot(chart.data, { ...shared(chart), ...POSITION, ...look }));
};

export const bins: Layout = (chart, { width }) => {
  const edges = { x1: POSITION.x, x2: ({ place }: Datum) => place.end, insetLeft: 0.5, insetRight: 0.5 };
  return onAxes(
    chart,
    width,
    Plot.rectY(chart.data, { ...shared(chart), ...edges, y: "value" }),
    Plot.ruleY([0]),
  );
};

/** Text and axes take the current colour, so the chart follows light and dark without being drawn again. */
export function drawChart(chart: Chart, layout: Layout, size: Parameters<Layout>[1]): SVGSVGElement {
  const svg = Plot.plot({
    ...size,
    marginRight: 24,
    marginBottom: 42,
    style: { fontSize: `${FONT_SIZE}px` },
    color: { type: "identity" },
    ...layout(chart, size),
  }) as SVGSVGElement;
  // Plot labels its groups, which ARIA does not allow without a role.
  for (const group of svg.querySelectorAll("g[aria-label]")) {
    group.setAttribute("data-mark", group.getAttribute("aria-label")!);
    group.removeAttribute("aria-label");
  }
  svg.setAttribute("role", "img");
  svg.setAttribute("aria-label", chart.title);
  return svg;
}
