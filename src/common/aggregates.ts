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
  sql(value: string): string;
}

const call = (name: string) => (value: string) => `${name}(${value})`;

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
    sql: call("median"),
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

export type Aggregate = keyof typeof DEFINITIONS;

/** This one table drives the SQL, the column store, the controls, the reference page and the property test. */
export const AGGREGATES: Record<Aggregate, AggregateDefinition> = DEFINITIONS;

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
