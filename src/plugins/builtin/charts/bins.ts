/** A way to cut an axis into intervals. */
export interface Bins {
  /** SQL for the start of the interval that holds `x`. */
  sql: string;
  endOf(start: number): number;
  /** Such as "day" or "interval of 5". */
  name: string;
}

export interface Extent {
  low: number;
  high: number;
  /** Whether every value is a whole number, or for dates a whole day. */
  isWhole: boolean;
}

export const DAY_MS = 86_400_000;
const PERIODS = [
  { name: "second", ms: 1000, format: "%Y-%m-%d %H:%M:%S" },
  { name: "minute", ms: 60_000, format: "%Y-%m-%d %H:%M" },
  { name: "hour", ms: 3_600_000, format: "%Y-%m-%d %H:00" },
  { name: "day", ms: DAY_MS, format: "%Y-%m-%d" },
  { name: "month", ms: 30 * DAY_MS, format: "%Y-%m-01", months: 1 },
  { name: "year", ms: 365 * DAY_MS, format: "%Y-01-01", months: 12 },
];

/** The shortest calendar period, in UTC, that gives about `most` intervals or fewer. */
export function timeBins({ low, high, isWhole }: Extent, most: number): Bins {
  const { name, ms, format, months } =
    PERIODS.find(({ ms }) => (high - low) / ms <= most && (!isWhole || ms >= DAY_MS)) ?? PERIODS.at(-1)!;
  return {
    name,
    sql: `unixepoch(strftime('${format}', x / 1000.0, 'unixepoch')) * 1000`,
    endOf: (start) =>
      months ? new Date(start).setUTCMonth(new Date(start).getUTCMonth() + months) : start + ms,
  };
}

/** Equal intervals of a round width. */
export function numberBins({ low, high, isWhole }: Extent, most: number): Bins {
  // Intervals narrower than a double can tell apart would have no width.
  const finest = Math.max(Math.abs(low), Math.abs(high)) * 1e-12;
  const rough = Math.max(high / most - low / most, finest, isWhole ? 1 : 0) || 1;
  const power = Math.floor(Math.log10(rough));
  const width = [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((one) => one >= rough)!;
  // The nudge keeps 0.3 / 0.1 from falling short of 3. SQLite's floor() is optional, so a cast does its work.
  const position = `(x / ${width.toExponential()} + 1e-9)`;
  const index = `(cast(${position} as integer) - (${position} < cast(${position} as integer)))`;
  return {
    name: `interval of ${width}`,
    sql: `${index} * ${width.toExponential()}`,
    endOf: (start) => start + width,
  };
}
