import type { Period, RowTerm, Value } from "../../public";

/** A way to cut an axis into intervals. */
export interface Bins {
  term: RowTerm;
  /** Where the interval that the term names starts and ends, on the axis. */
  spanOf(key: Value): [from: number, to: number];
  /** Such as "day" or "interval of 5". */
  name: string;
}

export const DAY_MS = 86_400_000;
/** Longest first. */
export const PERIODS: { name: Period; ms: number; months?: number }[] = [
  { name: "year", ms: 365 * DAY_MS, months: 12 },
  { name: "month", ms: 30 * DAY_MS, months: 1 },
  { name: "day", ms: DAY_MS },
  { name: "hour", ms: 3_600_000 },
  { name: "minute", ms: 60_000 },
  { name: "second", ms: 1000 },
];
const START_OF_YEAR = "0000-01-01 00:00:00";

/** Milliseconds since 1970 for the start of a period, in UTC. */
export function startOf(period: Value): number {
  const text = String(period);
  return Date.parse(`${(text + START_OF_YEAR.slice(text.length)).replace(" ", "T")}Z`);
}

export function timeBins(column: string, { name, ms, months }: (typeof PERIODS)[number]): Bins {
  return {
    name,
    term: { time: column, per: name },
    spanOf(key) {
      const start = new Date(startOf(key));
      return [
        start.getTime(),
        months ? start.setUTCMonth(start.getUTCMonth() + months) : start.getTime() + ms,
      ];
    },
  };
}

/** Equal intervals of a round width. @param isWhole Whether the values are whole numbers. */
export function numberBins(column: string, low: number, high: number, isWhole: boolean, most: number): Bins {
  // Intervals narrower than a double can tell apart would have no width.
  const finest = Math.max(Math.abs(low), Math.abs(high)) * 1e-12;
  const rough = Math.max(high / most - low / most, finest, isWhole ? 1 : 0) || 1;
  const power = Math.floor(Math.log10(rough));
  const digit = [1, 2, 5, 10].find((one) => Number(`${one}e${power}`) >= rough)!;
  // Multiplying would make 3 × 0.1 a little more than 0.3.
  const edge = (index: number): number => Number(`${index * digit}e${power}`);
  return {
    name: `interval of ${edge(1)}`,
    term: { number: column, width: edge(1) },
    spanOf: (key) => [edge(Number(key)), edge(Number(key) + 1)],
  };
}
