import {
  Callable,
  fail,
  itemsOf,
  named,
  pairsOf,
  toNumber,
  tuple,
  type Dict,
  type Value,
} from "./python/values";

const LONGEST_RANGE = 100_000;

const dict = new Callable((args, keywords) => new Map([...args.flatMap(pairsOf), ...keywords]));

function range(...args: Value[]): Value {
  const [start = 0, stop = 0, step = 1] = (args.length === 1 ? [0n, ...args] : args).map(toNumber);
  const length = Math.max(Math.ceil((stop - start) / step), 0);
  if (!(length <= LONGEST_RANGE)) fail(`a range may hold ${LONGEST_RANGE} numbers at most`);
  return Array.from({ length }, (_, i) => BigInt(start + i * step));
}

function cycler(...items: Value[]): Value {
  let turn = 0;
  const state: Dict = new Map([["current", items[0] ?? null]]);
  const next = (): Value => {
    state.set("current", items[(turn + 1) % items.length]!);
    return items[turn++ % items.length]!;
  };
  return state.set("next", new Callable(next));
}

/** The functions that every template has. */
export const GLOBALS: Record<string, Callable> = {
  dict,
  namespace: dict,
  range: named("", range),
  cycler: named("", cycler),
  joiner: named("sep", (separator = ", ") => {
    let calls = 0;
    return new Callable(() => (calls++ > 0 ? separator : ""));
  }),
  // Datasette adds this one.
  zip: new Callable((args) => {
    const lists = args.map(itemsOf);
    const length = Math.min(...lists.map((list) => list.length), LONGEST_RANGE * lists.length);
    return Array.from({ length }, (_, i) => tuple(...lists.map((list) => list[i]!)));
  }),
};
