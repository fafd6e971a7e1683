import type { Rows } from "../column";

/** Results for up to so many values or groups are small enough to keep with their rows, outside the budget. */
export const MOST_KEPT = 2 ** 14;

interface Shelf {
  results: Map<string, unknown>;
  further: WeakMap<object, Shelf>;
}

const shelves = new WeakMap<object, Shelf>();

/**
 * A result that depends on nothing but some rows, some columns and its name. Neither rows nor columns ever change,
 * so it cannot go stale, and it goes when any of them does. It must not be changed.
 * @param isSmall Whether a result may be kept.
 */
export function keptWith<Result>(
  rows: Rows,
  columns: object[],
  name: string,
  work: () => Result,
  isSmall: (result: Result) => boolean,
): Result {
  const { results } = columns.reduce<Shelf>(
    ({ further }, column) => shelfOf(further, column),
    shelfOf(shelves, rows),
  );
  if (results.has(name)) return results.get(name) as Result;
  const result = work();
  if (isSmall(result)) results.set(name, result);
  return result;
}

function shelfOf(among: WeakMap<object, Shelf>, owner: object): Shelf {
  if (!among.has(owner)) among.set(owner, { results: new Map(), further: new WeakMap() });
  return among.get(owner)!;
}
