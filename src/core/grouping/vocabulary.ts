// The words of `_group` and `_agg`, which the page's controls share.

export const PERIOD_WORDS = { year: "Year", month: "Month", day: "Day", hour: "Hour" };
export type GroupPeriod = keyof typeof PERIOD_WORDS;

export const AGGREGATE_WORDS = {
  count: "Count",
  sum: "Sum",
  avg: "Average",
  median: "Median",
  min: "Least",
  max: "Greatest",
  distinct: "Distinct",
};
export type AggregateName = keyof typeof AGGREGATE_WORDS;

export const isArithmetic = (aggregate: AggregateName): boolean =>
  aggregate === "sum" || aggregate === "avg" || aggregate === "median";

export function fieldName(column: string, period: GroupPeriod | undefined): string {
  return period ? `${column}:${period}` : column;
}

/** @param factors One column, or two to multiply. A count has none. */
export function measureName(aggregate: AggregateName, factors: string[]): string {
  return aggregate === "count" ? aggregate : `${aggregate}:${factors.join("*")}`;
}

export function measureHeading(aggregate: AggregateName, factors: string[]): string {
  const words = AGGREGATE_WORDS[aggregate];
  if (aggregate === "count") return words;
  return `${words}${isArithmetic(aggregate) ? " of" : ""} ${factors.join(" × ")}`;
}
