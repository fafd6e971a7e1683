const LEAST_SHARED = 0.7;

/** What a column goes by when tables are stacked: its name, whatever its case and its spaces. */
export const stackedName = (name: string): string => name.trim().toLowerCase().replace(/\s+/g, " ");

/** Whether two tables have the same columns or nearly, in any order. One more column in a narrow table is near enough. */
export function areAlike(first: readonly string[], second: readonly string[]): boolean {
  const [a, b] = [new Set(first.map(stackedName)), new Set(second.map(stackedName))];
  const shared = [...a].filter((name) => b.has(name)).length;
  const all = a.size + b.size - shared;
  return shared > 0 && (shared >= all * LEAST_SHARED || (shared >= 2 && all - shared === 1));
}
