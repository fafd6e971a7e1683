import type { ChartType } from "./chart";
import { readBins, readDots } from "./read-rows";
import { readSummary } from "./read-summary";

const OF_A_SUMMARY = { draws: "summary", read: readSummary } as const;
const ON_AN_AXIS = { x: "Along", color: "Colour" };

const DEFINITIONS: Record<string, Omit<ChartType, "name">> = {
  bar: {
    ...OF_A_SUMMARY,
    label: "Bars",
    places: "listed",
    series: "stacks",
    words: { x: "A bar for each", color: "Colour" },
    prefersX: ({ labels }) => labels,
    layout: async () => (await import("./draw-bars")).lyingBars,
  },
  column: {
    ...OF_A_SUMMARY,
    label: "Upright bars",
    places: "even",
    series: "stacks",
    words: { x: "A bar for each", color: "Colour" },
    prefersX: ({ times, labels }) => [...times, ...labels],
    layout: async () => (await import("./draw-bars")).uprightBars,
  },
  line: {
    ...OF_A_SUMMARY,
    label: "Line",
    places: "continuous",
    series: "colors",
    words: ON_AN_AXIS,
    prefersX: ({ times, measures }) => [...times, ...measures],
    layout: async () => (await import("./draw-lines")).lines,
  },
  area: {
    ...OF_A_SUMMARY,
    label: "Area",
    places: "continuous",
    series: "stacks",
    words: ON_AN_AXIS,
    prefersX: ({ times, measures }) => [...times, ...measures],
    layout: async () => (await import("./draw-lines")).areas,
  },
  heatmap: {
    ...OF_A_SUMMARY,
    label: "Heat map",
    places: "even",
    series: "rows",
    words: { x: "A column for each", color: "A row for each" },
    prefersX: ({ times, labels }) => [...times, ...labels],
    layout: async () => (await import("./draw-heat")).heatMap,
  },
  scatter: {
    label: "Scatter",
    draws: "rows",
    places: "continuous",
    series: "colors",
    words: ON_AN_AXIS,
    prefersX: ({ times, measures }) => (measures.length > 1 ? measures : [...times, ...measures]),
    read: readDots,
    layout: async () => (await import("./draw-lines")).dots,
  },
  histogram: {
    label: "Histogram",
    draws: "ranges",
    places: "even",
    series: "stacks",
    words: ON_AN_AXIS,
    prefersX: ({ times, measures }) => [...measures, ...times],
    read: readBins,
    layout: async () => (await import("./draw-bars")).bins,
  },
};

/** By the value of `_chart`. */
export const TYPES = new Map(Object.entries(DEFINITIONS).map(([name, type]) => [name, { name, ...type }]));
