import * as Plot from "@observablehq/plot";
import type { Chart, Datum } from "./chart";
import { stacks } from "./choice";
import { isYear } from "./columns";
import { colorOf, shorten } from "./look";

export const FONT_SIZE = 11;
/** A generous average, for leaving room. */
export const CHARACTER_WIDTH = 6.6;
const MOST_MARKED_POINTS = 120;
const THICKEST_BAR = 40;

export interface Frame {
  width: number;
  height: number;
  hasTips: boolean;
}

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

function formatX({ choice }: Chart, x: Datum["x"]): string {
  if (typeof x === "string") return shorten(x, 80);
  if (choice.x.kind === "date")
    return new Date(x)
      .toISOString()
      .replace(/(T00:00:00)?\.000Z$/, "")
      .replace("T", " ");
  return isYear(choice.x.name) ? String(x) : formatNumber(x);
}

function tipText(chart: Chart, { x, end, y, series }: Datum): string {
  const { choice, measure } = chart;
  const place = formatX(chart, x) + (end === undefined ? "" : ` up to ${formatX(chart, end)}`);
  const lines = [
    `${choice.x.name}: ${place}`,
    `${measure}: ${formatNumber(Number.isInteger(y) ? y : Number(y.toPrecision(7)))}`,
  ];
  return [...lines, ...(choice.color ? [`${choice.color.name}: ${shorten(series, 80)}`] : [])].join("\n");
}

/** Counts have no ticks between whole numbers. */
function measureScale({ choice, measure }: Chart): Plot.ScaleOptions {
  const isCount = choice.aggregate === "count";
  const tickFormat = (value: number): string =>
    isCount && !Number.isInteger(value) ? "" : formatTick(value);
  return {
    label: measure,
    grid: true,
    nice: true,
    zero: isCount || choice.aggregate === "sum",
    tickSize: 0,
    tickFormat,
  };
}

/** Each colour has its own strip of every bar's lane. */
function sideBySide({ data, series }: Chart, lane: number, shared: Plot.MarkOptions): Plot.Markish {
  const strip = (lane * 0.88) / series.length;
  const position = { x1: 0, x2: "y", y: "x", fill: "series" };
  return series.map((value, i) =>
    Plot.barX(
      data.filter((datum) => datum.series === value),
      { ...position, title: shared.title, insetTop: i * strip, insetBottom: (series.length - 1 - i) * strip },
    ),
  );
}

function barLayout(chart: Chart, { width, height }: Frame, shared: Plot.MarkOptions): Plot.PlotOptions {
  const labels = [...new Set(chart.data.map(({ x }) => String(x)))];
  const longest = Math.min(
    Math.max(...labels.map(({ length }) => length)),
    Math.floor((width * 0.36) / CHARACTER_WIDTH),
  );
  const barsHeight = Math.min(height, labels.length * THICKEST_BAR + 44);
  return {
    height: barsHeight,
    marginTop: 4,
    marginLeft: longest * CHARACTER_WIDTH + 14,
    x: { ...measureScale(chart), ticks: Math.max(2, width / 130) },
    y: {
      type: "band",
      domain: labels,
      label: null,
      tickSize: 0,
      tickFormat: (label: string) => shorten(label, longest),
    },
    marks: [
      stacks(chart.choice) || chart.series.length === 0
        ? Plot.barX(chart.data, { ...shared, x: "y", y: "x", fill: "series", order: chart.series })
        : sideBySide(chart, (barsHeight - 46) / labels.length, shared),
      Plot.ruleX([0]),
    ],
  };
}

function continuousLayout(chart: Chart, { width }: Frame, shared: Plot.MarkOptions): Plot.PlotOptions {
  const { choice, data, series } = chart;
  const position = { x: "x", y: "y" };
  const marks: Plot.Markish[] = [];
  if (choice.type === "histogram") {
    const bins = {
      x1: "x",
      x2: "end",
      y: "y",
      fill: "series",
      order: series,
      insetLeft: 0.5,
      insetRight: 0.5,
    };
    marks.push(Plot.rectY(data, { ...shared, ...bins }), Plot.ruleY([0]));
  } else if (choice.type === "scatter") {
    const look = data.length > 500 ? { r: 2, fillOpacity: 0.55 } : { r: 3.5, fillOpacity: 0.8 };
    marks.push(Plot.dot(data, { ...shared, ...position, ...look, fill: "series" }));
  } else {
    // A series of one point has no line to see.
    const isAlone = (value: string): boolean => data.filter((datum) => datum.series === value).length === 1;
    const alone = series.filter(isAlone);
    const marked =
      data.length <= MOST_MARKED_POINTS ? data : data.filter((datum) => alone.includes(datum.series));
    marks.push(
      Plot.line(data, { ...position, stroke: "series" }),
      Plot.dot(marked, { ...position, fill: "series", r: 2.5 }),
      shared.tip ? Plot.tip(data, Plot.pointer({ ...position, title: shared.title })) : null,
    );
  }
  const scale: Plot.ScaleOptions =
    choice.x.kind === "date"
      ? { type: "utc" }
      : { type: "linear", tickFormat: isYear(choice.x.name) ? String : formatTick };
  return {
    marginTop: 26,
    marginLeft: 56,
    x: { ...scale, label: choice.x.name, inset: 6, ticks: Math.max(3, width / 110) },
    y: measureScale(chart),
    marks,
  };
}

/** Text and axes take the current colour, so the chart follows light and dark without being drawn again. */
export function drawChart(chart: Chart, frame: Frame): SVGSVGElement {
  const shared = frame.hasTips ? { tip: true, title: (datum: Datum) => tipText(chart, datum) } : {};
  const domain = chart.series.length > 0 ? chart.series : [""];
  const svg = Plot.plot({
    width: frame.width,
    height: frame.height,
    marginRight: 24,
    marginBottom: 42,
    style: { fontSize: `${FONT_SIZE}px` },
    color: { type: "ordinal", domain, range: domain.map((value) => colorOf(chart, value)) },
    ...(chart.choice.type === "bar" ? barLayout : continuousLayout)(chart, frame, shared),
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
