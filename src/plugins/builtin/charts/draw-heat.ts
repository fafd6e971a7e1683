import * as Plot from "@observablehq/plot";
import { rounded } from "../../../common/notation";
import { ACCENT, axisName, columnLabels, extentOf, figureName, PAGE, rowLabels, SOFT } from "./axes";
import type { Datum, Layout } from "./chart";
import { LINE_HEIGHT, widthOf } from "./text";

const NEGATIVE = "var(--code-number, #a34a00)";
const FAINTEST = 0.07;
const LABEL_SIZE = 10;
/** The figure's name, and under it the key to its colours. */
const MARGIN_TOP = 62;
const KEY = { steps: 30, width: 210, height: 10, rise: 33 };

/** A cell is as strong as its value, so that it fades into a light page and a dark one alike. */
export const heatMap: Layout = (chart, pane, { width }) => {
  const { places, x, log, seriesHeading } = chart;
  const { series, y } = pane;
  const data = pane.data.filter(({ value }) => Number.isFinite(value));
  const [least, most] = extentOf(data.map(({ value }) => value));
  const bend = (value: number): number => (log.y ? Math.sign(value) * Math.log1p(Math.abs(value)) : value);
  // Values on both sides of zero grow away from it, each in its own colour.
  const [weakest, strongest] = least < 0 ? [0, bend(Math.max(-least, most))] : [bend(least), bend(most)];
  const strengthOf = (bent: number): number =>
    strongest > weakest
      ? FAINTEST + ((1 - FAINTEST) * (Math.abs(bent) - weakest)) / (strongest - weakest)
      : 0.5;
  const colorOf = (value: number): string => (value < 0 ? NEGATIVE : ACCENT);

  const rows = rowLabels(
    series.map(({ label }) => label),
    width,
  );
  const marginRight = 8;
  const lane = (width - rows.margin - marginRight) / places.length;
  const rowHeight = Math.max(
    rows.lines * LINE_HEIGHT + 3,
    series.length > 14 ? 19 : Math.min(Math.max(lane, 24), 32),
  );
  const columns = columnLabels(chart, lane);
  const marginBottom = columns.margin + LINE_HEIGHT + 8;
  const lanes = new Map<unknown, number>(
    [...places, ...series].map((one, i) => [one, i < places.length ? i : i - places.length]),
  );
  const [column, row] = [({ place }: Datum) => lanes.get(place)!, (datum: Datum) => lanes.get(datum.series)!];
  const texts = [1e6, 1e3].flatMap((compactFrom) =>
    [y.notation, { before: "", after: "", scale: 1, ...y.notation, decimals: most - least > 20 ? 0 : 1 }].map(
      (notation) => data.slice(0, 2000).map(({ value }) => rounded(value, notation, compactFrom)),
    ),
  );
  const labels =
    data.length <= 2000 && texts.find((all) => all.every((text) => widthOf(text, LABEL_SIZE) < lane));

  const keyWidth = Math.min(KEY.width, width - rows.margin - marginRight);
  const keyAt = (share: number): number => (share * keyWidth) / lane;
  const keyValues = Array.from(
    { length: KEY.steps },
    (_, i) => bend(least) + ((bend(most) - bend(least)) * i) / (KEY.steps - 1),
  );
  const keyEnd = (value: number, share: number): Plot.Markish =>
    Plot.text([rounded(value, y.notation)], {
      x: keyAt(share),
      y: 0,
      dy: -13,
      fill: SOFT,
      fontSize: LABEL_SIZE,
      textAnchor: share === 0 ? "start" : "end",
    });
  return {
    plot: {
      height: MARGIN_TOP + series.length * rowHeight + marginBottom,
      marginTop: MARGIN_TOP,
      marginBottom,
      marginLeft: rows.margin,
      marginRight,
      x: { domain: [0, places.length], axis: null },
      y: { domain: [series.length, 0], axis: null },
      opacity: { type: "identity" },
      marks: [
        rows.mark,
        columns.mark,
        figureName(chart, pane, width - rows.margin, 0, MARGIN_TOP),
        axisName(x.heading, width, marginBottom),
        Plot.rect(keyValues, {
          x1: (_: number, i: number) => keyAt(i / KEY.steps),
          x2: (_: number, i: number) => keyAt((i + 1) / KEY.steps),
          y1: -KEY.rise / rowHeight,
          y2: (KEY.height - KEY.rise) / rowHeight,
          fill: colorOf,
          fillOpacity: strengthOf,
          shapeRendering: "crispEdges",
        }),
        keyEnd(least, 0),
        keyEnd(most, 1),
        Plot.rect(data, {
          className: "cell",
          x1: column,
          x2: (datum: Datum) => column(datum) + 1,
          y1: row,
          y2: (datum: Datum) => row(datum) + 1,
          inset: lane > 6 ? 0.5 : 0,
          fill: ({ value }: Datum) => colorOf(value),
          fillOpacity: ({ value }: Datum) => strengthOf(bend(value)),
        }),
        Plot.text(labels ? data : [], {
          className: "values",
          x: (datum: Datum) => column(datum) + 0.5,
          y: (datum: Datum) => row(datum) + 0.5,
          text: labels || [],
          fontSize: LABEL_SIZE,
          fill: ({ value }: Datum) => (strengthOf(bend(value)) > 0.62 ? PAGE : "currentColor"),
        }),
      ],
    },
    spots: (scales) =>
      data.map((datum) => ({
        box: { x: scales.x(column(datum)), y: scales.y(row(datum)), width: lane, height: rowHeight },
        place: datum.place,
        data: [datum],
        filters:
          datum.series.filters && !datum.place.isEmpty
            ? [...datum.place.filters, ...datum.series.filters]
            : undefined,
        description: `${x.heading} is ${datum.place.label}${seriesHeading ? ` and ${seriesHeading} is ${datum.series.label}` : ""}`,
      })),
  };
};
