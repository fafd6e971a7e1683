import * as Plot from "@observablehq/plot";
import { briefly, PERCENT, type Notation } from "../../../common/notation";
import type { Chart, Pane } from "./chart";
import { isRising } from "./stack";
import { FONT_SIZE, LINE_HEIGHT, widest, widthOf, wrap } from "./text";

// Each of these has the page's token, and the colour that a saved file has in its place.
export const SOFT = "var(--text-soft, #56606d)";
export const PAGE = "var(--page, #ffffff)";
export const ACCENT = "var(--accent, #0b5cc4)";
/** Room above a plot for the name of its figure. */
export const HEADROOM = 30;
const TICK_GAP = 6;
const LONGEST_TURNED_LABEL = 140;

export interface NumberAxis {
  scale: Plot.ScaleOptions & { domain: [number, number] };
  ticks: number[];
  format: (value: number) => string;
  /** Where bars start. */
  base: number;
}

interface AxisOptions {
  /** About how many ticks there is room for. */
  count: number;
  notation?: Notation;
  hasZero?: boolean;
  isLog?: boolean;
}

export function extentOf(values: number[]): [number, number] {
  const finite = values.filter(Number.isFinite);
  return [
    finite.reduce((a, b) => Math.min(a, b), Infinity),
    finite.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
}

/** An axis from one round number to another. */
export function numberAxis(values: number[], { count, notation, hasZero, isLog }: AxisOptions): NumberAxis {
  const { ticks, scale } =
    isLog && values.some(Boolean)
      ? logTicks(values, count, hasZero)
      : evenTicks(hasZero ? [0, ...values] : values, count, notation?.duration !== undefined);
  const domain: [number, number] = [ticks[0]!, ticks.at(-1)!];
  // Millions are all written alike, so that 500K does not stand under 1M as 500,000.
  const compactFrom = Math.max(-domain[0], domain[1]) * (notation?.scale ?? 1) >= 1e6 ? 1e3 : 1e6;
  const format = (value: number): string => briefly(value, notation, compactFrom);
  return { scale: { ...scale, domain, axis: null }, ticks, format, base: Math.max(domain[0], 0) };
}

/** The most of an axis that may stand empty, for the sake of ending on a round number. */
const MOST_SPARE = 0.25;

/** The axis, ending at its greatest value where few ticks would leave much of it empty, as on a phone. */
export function withoutSpare(axis: NumberAxis, values: number[]): NumberAxis {
  const { scale, ticks } = axis;
  const [[low, high], [, most]] = [scale.domain, extentOf(values)];
  const isSpare =
    scale.type === "linear" && ticks.length > 2 && most > 0 && high - most > (high - low) * MOST_SPARE;
  return isSpare ? { ...axis, ticks: ticks.slice(0, -1), scale: { ...scale, domain: [low, most] } } : axis;
}

type Ticks = { ticks: number[]; scale: Plot.ScaleOptions };

/** Round parts of an hour or of a minute, in sixtieths. */
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60];

function evenTicks(values: number[], count: number, isDuration: boolean): Ticks {
  let [low, high] = extentOf(values);
  if (low === high) [low, high] = low === 0 ? [0, 1] : [low - Math.abs(low) / 10, high + Math.abs(high) / 10];
  const isWhole = values.every((value) => Number.isInteger(value) || Number.isNaN(value));
  const rough = Math.max(high / count - low / count, Math.abs(high) * 1e-12, isWhole ? 1 : 0);
  const power = Math.floor(Math.log10(rough));
  const digit = [1, 2, 5, 10].find((one) => Number(`${one}e${power}`) >= rough * 0.8)!;
  const sixtieths = isDuration && rough < 1 ? CLOCK_STEPS.find((one) => one >= rough * 48) : undefined;
  const tickAt = (steps: number): number =>
    sixtieths ? (steps * sixtieths) / 60 : Number(`${steps * digit}e${power}`);
  const step = tickAt(1);
  // A sum of fractions may be a hair past the tick that it is meant to be.
  const stepsTo = (value: number): number => Number((value / step).toPrecision(14));
  const [first, last] = [Math.floor(stepsTo(low)), Math.ceil(stepsTo(high))];
  const ticks = Array.from({ length: last - first + 1 }, (_, i) => tickAt(first + i));
  return { ticks, scale: { type: "linear" } };
}

/** Zero and what is below it have no logarithm. Rather than lose them, the scale is then even around zero. */
function logTicks(values: number[], count: number, hasBars = false): Ticks {
  const [low, high] = extentOf(values);
  const [least, most] = extentOf(values.filter(Boolean).map(Math.abs));
  // A bar that ended where it starts could not be seen.
  const first = Math.floor(Math.log10(least) - (hasBars && low > 0 ? 1e-9 : 0));
  const decades = Math.max(Math.ceil(Math.log10(most)) - first, 1);
  const stride = Math.ceil((decades * (low < 0 && high > 0 ? 2 : 1)) / (count * 1.5));
  const digits = decades * 3 <= count * 1.5 && low > 0 ? [1, 2, 5] : [1];
  const ladder = Array.from({ length: Math.ceil(decades / stride) + 1 }, (_, i) =>
    digits.map((digit) => Number(`${digit}e${first + i * stride}`)),
  ).flat();
  const upTo = (end: number): number[] =>
    end > 0 ? ladder.slice(0, ladder.findIndex((tick) => tick >= end) + 1) : [];
  if (low > 0) return { ticks: upTo(Math.max(high, ladder[1]!)), scale: { type: "log" } };
  const ticks = [
    ...upTo(-low)
      .map((tick) => -tick)
      .reverse(),
    0,
    ...upTo(high),
  ];
  return { ticks, scale: { type: "symlog", constant: ladder[0]! / 4 } };
}

/** The axis of a pane's figures. */
export function valueAxis(
  { stack, log }: Chart,
  { y }: Pane,
  values: number[],
  count: number,
  hasZero?: boolean,
): NumberAxis {
  const notation = stack === "percent" ? PERCENT : y.notation;
  return numberAxis(values, { count, notation, hasZero, isLog: log.y });
}

const TICK_LOOK = {
  tickSize: 0,
  tickPadding: TICK_GAP,
  label: null,
  fill: SOFT,
  fontVariant: "tabular-nums",
};
const GRID_LOOK = { strokeOpacity: 0.12 };

export const leftAxis = ({ ticks, format }: NumberAxis): Plot.Markish => [
  Plot.gridY(ticks, GRID_LOOK),
  Plot.axisY(ticks, { ...TICK_LOOK, text: format }),
];

export const bottomAxis = ({ ticks, format }: NumberAxis): Plot.Markish => [
  Plot.gridX(ticks, GRID_LOOK),
  Plot.axisX(ticks, { ...TICK_LOOK, text: format }),
];

export const leftMargin = ({ ticks, format }: NumberAxis): number => widest(ticks.map(format)) + TICK_GAP + 2;

/** Names the figure at the top left, where it reads level and takes no width from the plot. */
export function figureName(
  { stack, log, panes, seriesHeading }: Chart,
  { y, series }: Pane,
  width: number,
  marginLeft: number,
  marginTop = HEADROOM,
): Plot.Markish {
  // Where one axis has all the figures, the legend names them.
  const heading = panes.length === 1 && series.length > 1 && seriesHeading === undefined ? "" : y.heading;
  const name = [heading, stack === "percent" && "share of the total", log.y && "logarithmic scale"]
    .filter(Boolean)
    .join(", ");
  const place = { frameAnchor: "top-left", dx: -marginLeft, dy: 4 - marginTop } as const;
  return Plot.text(wrap(name, width, 1), { ...place, fill: SOFT });
}

/** Names x under its axis, in the last line of the margin. */
export function axisName(name: string, width: number, marginBottom: number): Plot.Markish {
  return Plot.text(wrap(name, width * 0.8, 1), { frameAnchor: "bottom", dy: marginBottom - 3, fill: SOFT });
}

/** Labels down the left of rows that are one unit high. */
export function rowLabels(
  labels: string[],
  width: number,
): { mark: Plot.Markish; margin: number; lines: number } {
  const wrapped = labels.map((label) => wrap(label, width * 0.38, 2));
  const texts = wrapped.map((lines) => lines.join("\n"));
  const middles = labels.map((_, i) => i + 0.5);
  return {
    mark: Plot.axisY(middles, {
      ...TICK_LOOK,
      fill: "currentColor",
      text: (_: number, i: number) => texts[i],
    }),
    margin: widest(texts) + TICK_GAP + 2,
    lines: extentOf([1, ...wrapped.map(({ length }) => length)])[1],
  };
}

interface Labels {
  mark: Plot.Markish;
  margin: number;
}

function everyNth(
  texts: string[],
  stride: number,
  offset: number,
  look: Plot.AxisXOptions = {},
): Plot.Markish {
  const ticks = texts.flatMap((_, i) => (i % stride === 0 ? [i + offset] : []));
  return Plot.axisX(ticks, { ...TICK_LOOK, ...look, text: (at: number) => texts[Math.round(at - offset)] });
}

/**
 * As many labels as fit under a run of columns, in which a reader can tell the ones between.
 * @param lane A column's width in pixels.
 * @param offset Where in its column a label stands.
 */
export function runLabels(texts: string[], lane: number, offset = 0.5): Labels {
  const least = Math.ceil((widest(texts) + 8) / lane);
  const stride = [1, 2, 3, 4, 5, 6, 10, 12, 20, 24].find((one) => one >= least) ?? least;
  const look = stride > 1 || offset === 0 ? { tickSize: 4, tickPadding: 3, stroke: SOFT } : {};
  return { mark: everyNth(texts, stride, offset, look), margin: LINE_HEIGHT + TICK_GAP };
}

/** Labels under a chart's places: level if they fit, else only some if they are a run, else turned. */
export function columnLabels({ places, x }: Chart, lane: number): Labels {
  const labels = places.map(({ label }) => label);
  if (widest(labels.flatMap((label) => label.split(" "))) + 4 <= lane) {
    const wrapped = labels.map((label) => wrap(label, lane - 4, 3));
    const lines = extentOf([1, ...wrapped.map(({ length }) => length)])[1];
    return {
      mark: everyNth(
        wrapped.map((one) => one.join("\n")),
        1,
        0.5,
      ),
      margin: lines * LINE_HEIGHT + TICK_GAP,
    };
  }
  const isRun = x.kind !== "other" && isRising(places);
  // Monday and January need only their first letters.
  if (isRun)
    return runLabels(
      x.kind === "cycle" ? labels.map((label) => label.replace(/^(\p{L}{3})\p{L}+$/u, "$1")) : labels,
      lane,
    );
  const texts = labels.map((label) =>
    (lane > 2 * LINE_HEIGHT
      ? wrap(label, LONGEST_TURNED_LABEL * 0.7, 2)
      : wrap(label, LONGEST_TURNED_LABEL, 1)
    ).join("\n"),
  );
  const fontSize = Math.max(8, Math.min(FONT_SIZE, lane));
  const turned = { rotate: -90, textAnchor: "end", lineAnchor: "middle", fontSize } as const;
  return { mark: everyNth(texts, Math.ceil(8 / lane), 0.5, turned), margin: widest(texts) + TICK_GAP };
}

/** Room for the half of an axis's last label that stands out past its end. */
export const overhang = (label: string): number => widthOf(label) / 2 + 2;
