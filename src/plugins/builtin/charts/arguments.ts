export const ARGUMENTS = {
  type: "_chart",
  x: "_chart_x",
  y: "_chart_y",
  aggregate: "_chart_agg",
  color: "_chart_color",
};

export type Setting = keyof typeof ARGUMENTS;
/** What the address or the controls ask for, unchecked. */
export type Wishes = Partial<Record<Setting, string>>;

export const namesIn = ({ x, y, color }: Wishes): string[] => [x, y, color].flatMap((name) => name ?? []);

export function readWishes(args: URLSearchParams): Wishes {
  return Object.fromEntries(
    Object.entries(ARGUMENTS).map(([setting, key]) => [setting, args.get(key) || undefined]),
  );
}

export function withWishes(args: URLSearchParams, wishes: Wishes): URLSearchParams {
  const changed = new URLSearchParams(args);
  for (const [setting, key] of Object.entries(ARGUMENTS)) {
    const wish = wishes[setting as Setting];
    if (wish) changed.set(key, wish);
    else changed.delete(key);
  }
  return changed;
}
