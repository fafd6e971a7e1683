export const ARGUMENTS = {
  type: "_chart",
  x: "_chart_x",
  y: "_chart_y",
  aggregate: "_chart_agg",
  color: "_chart_color",
  stack: "_chart_stack",
  order: "_chart_order",
  limit: "_chart_limit",
  log: "_chart_log",
  title: "_chart_title",
};

export type Setting = keyof typeof ARGUMENTS;
/** What the address or the controls ask for, unchecked. */
export type Wishes = Partial<Record<Exclude<Setting, "y">, string>> & { y?: string[] };

export const namesIn = ({ x, y = [], color }: Wishes): string[] =>
  [x, ...y, color].flatMap((name) => name ?? []);

export function readWishes(args: URLSearchParams): Wishes {
  const wishes = Object.entries(ARGUMENTS).map(([setting, key]) => [setting, args.get(key) || undefined]);
  return { ...(Object.fromEntries(wishes) as Wishes), y: args.getAll(ARGUMENTS.y).filter(Boolean) };
}

export function withWishes(args: URLSearchParams, wishes: Wishes): URLSearchParams {
  const changed = new URLSearchParams(args);
  for (const [setting, key] of Object.entries(ARGUMENTS)) {
    changed.delete(key);
    for (const wish of [wishes[setting as Setting]].flat()) if (wish) changed.append(key, wish);
  }
  return changed;
}
