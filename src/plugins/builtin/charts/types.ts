import type { ChartType } from "./chart";
import { readBins, readDots } from "./read-rows";
import { readSummary } from "./read-summary";

const DEFINITIONS: Record<string, Omit<ChartType, "name">> = {
  bar: {
    label: "Bar",
    draws: "summary",
    prefersX: ({ labels }) => labels,
    read: readSummary,
    layout: async () => (await import("./draw")).bars,
  },
  line: {
    label: "Line",
    draws: "summary",
    isContinuous: true,
    prefersX: ({ times, measures }) => [...times, ...measures],
    read: readSummary,
    layout: async () => (await import("./draw")).lines,
  },
  scatter: {
    label: "Scatter",
    draws: "rows",
    prefersX: ({ times, measures }) => (measures.length > 1 ? measures : [...times, ...measures]),
    read: readDots,
    layout: async () => (await import("./draw")).dots,
  },
  histogram: {
    label: "Histogram",
    draws: "ranges",
    prefersX: ({ times, measures }) => [...measures, ...times],
    read: readBins,
    layout: async () => (await import("./draw")).bins,
  },
};

/** By the value of `_chart`. */
export const TYPES = new Map(Object.entries(DEFINITIONS).map(([name, type]) => [name, { name, ...type }]));
