export interface AggregateDefinition {
  words: string;
  /** For the reference page. */
  help: string;
  /** `numbers` leaves out whatever is no number. */
  takes: "rows" | "numbers" | "values";
  /** An `amount` is in its field's unit. A `value` is one of the field's own. */
  gives: "count" | "amount" | "value";
  /** Whether the figures of some groups add up to the figure of them all. */
  addsUp?: boolean;
  /** For a median or a percentile: how far through the numbers it lies. */
  percent?: number;
  sql(value: string): string;
}

const call = (name: string) => (value: string) => `${name}(${value})`;

function percentile(percent: number): AggregateDefinition {
  const ending = (Math.floor(percent / 10) !== 1 && ["th", "st", "nd", "rd"][percent % 10]) || "th";
  return {
    words: `${percent}${ending} percentile`,
    help: "Any percentile from `p0` to `p100`. Like the median, it may lie between two numbers.",
    takes: "numbers",
    gives: "amount",
    percent,
    sql: (value) => `percentile(${value}, ${percent})`,
  };
}

const DEFINITIONS = {
  count: {
    words: "Count",
    help: "The number of rows.",
    takes: "rows",
    gives: "count",
    addsUp: true,
    sql: call("count"),
  },
  sum: {
    words: "Sum",
    help: "The total.",
    takes: "numbers",
    gives: "amount",
    addsUp: true,
    sql: call("sum"),
  },
  avg: { words: "Average", help: "The mean.", takes: "numbers", gives: "amount", sql: call("avg") },
  median: {
    words: "Median",
    help: "The middle number.",
    takes: "numbers",
    gives: "amount",
    percent: 50,
    sql: call("median"),
  },
  p90: percentile(90),
  stdev: {
    words: "Standard deviation",
    help: "The standard deviation of a sample, which needs two numbers.",
    takes: "numbers",
    gives: "amount",
    sql: call("stdev"),
  },
  min: {
    words: "Least",
    help: "The value that sorts first.",
    takes: "values",
    gives: "value",
    sql: call("min"),
  },
  max: {
    words: "Greatest",
    help: "The value that sorts last.",
    takes: "values",
    gives: "value",
    sql: call("max"),
  },
  distinct: {
    words: "Distinct",
    help: "The number of different values.",
    takes: "values",
    gives: "count",
    sql: (value) => `count(distinct ${value})`,
  },
} satisfies Record<string, AggregateDefinition>;

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
export type Percentile = `p${Digit}` | `p${Exclude<Digit, 0>}${Digit}` | "p100";
export type Aggregate = keyof typeof DEFINITIONS | Percentile;

const PERCENTILES = Object.fromEntries(
  Array.from({ length: 101 }, (_, percent) => [`p${percent}`, percentile(percent)]),
) as Record<Percentile, AggregateDefinition>;

/** This one table drives the SQL, the column store, the controls, the reference page and the property test. */
export const AGGREGATES: Record<Aggregate, AggregateDefinition> = { ...PERCENTILES, ...DEFINITIONS };

/** For a menu or a message, in which one percentile stands for them all. */
export const LISTED_AGGREGATES = Object.keys(DEFINITIONS) as Aggregate[];

export const isAggregate = (word: string): word is Aggregate => Object.hasOwn(AGGREGATES, word);

export const isArithmetic = (aggregate: Aggregate): boolean => AGGREGATES[aggregate].takes === "numbers";

/** @param factors One field, or two to multiply. A count has none. */
export function measureName(aggregate: Aggregate, factors: string[]): string {
  return factors.length === 0 ? aggregate : `${aggregate}:${factors.join("*")}`;
}

export function measureHeading(aggregate: Aggregate, factors: string[]): string {
  const { words } = AGGREGATES[aggregate];
  return factors.length === 0
    ? words
    : `${words}${isArithmetic(aggregate) ? " of" : ""} ${factors.join(" × ")}`;
}

/** A figure that compares a group's own figure with that of other groups. */
export interface ComparisonDefinition {
  words: string;
  /** For the reference page. */
  help: string;
  /** `amounts` are figures that add up. */
  takes: "amounts" | "numbers";
  /** For a share: the groups that make up its whole. The others go in the order of the last group. */
  whole?: "all" | "row" | "column";
  heading(figure: string): string;
}

const share = (whole: "all" | "row" | "column", words: string, help: string): ComparisonDefinition => ({
  words,
  help,
  takes: "amounts",
  whole,
  heading: (figure) => `${words} of ${figure}`,
});

export type Comparison = "share" | "rowshare" | "columnshare" | "running" | "change";

export const COMPARISONS: Record<Comparison, ComparisonDefinition> = {
  share: share("all", "Share", "A count or a sum, as a fraction of that of all the matching rows."),
  rowshare: share("row", "Row share", "In a pivot, a fraction of the row's total."),
  columnshare: share("column", "Column share", "In a pivot, a fraction of the column's total."),
  running: {
    words: "Running total",
    help: "A count, a sum or a share so far, in the order of the last group.",
    takes: "amounts",
    heading: (figure) => `Running ${figure}`,
  },
  change: {
    words: "Change",
    help: "Any figure's difference from the group before, in the order of the last group.",
    takes: "numbers",
    heading: (figure) => `Change in ${figure}`,
  },
};

export const isComparison = (word: string): word is Comparison => Object.hasOwn(COMPARISONS, word);

/** "Share of sum of fare" is one phrase, so the inner figure loses its capital. */
export const comparedHeading = (comparison: Comparison, figure: string): string =>
  COMPARISONS[comparison].heading(figure[0]!.toLowerCase() + figure.slice(1));

/** What `_having` can ask of a figure. Each key is a filter's operator too. */
export const TESTS = {
  gte: { words: "is at least", sql: ">=", passes: (order: number) => order >= 0 },
  gt: { words: "is more than", sql: ">", passes: (order: number) => order > 0 },
  lte: { words: "is at most", sql: "<=", passes: (order: number) => order <= 0 },
  lt: { words: "is less than", sql: "<", passes: (order: number) => order < 0 },
  exact: { words: "is", sql: "=", passes: (order: number) => order === 0 },
  not: { words: "is not", sql: "!=", passes: (order: number) => order !== 0 },
};

export type Test = keyof typeof TESTS;
