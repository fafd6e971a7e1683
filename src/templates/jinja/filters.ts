import { looksNumeric } from "../../core/formats/value-text";
import { fixed } from "./python/formatting";
import { attributeOf, itemOf, sliceOf } from "./python/members";
import { compare, equals, OPERATORS } from "./python/operators";
import {
  Callable,
  fail,
  isNumeric,
  isText,
  isTrue,
  itemsOf,
  join,
  keyOf,
  Missing,
  named,
  pairsOf,
  repr,
  Row,
  str,
  toNumber,
  tuple,
  type Value,
} from "./python/values";
import { TEXT_FILTERS } from "./text-filters";

/** Follows a path such as `user.name`. */
function pick(item: Value, path: Value, otherwise: Value = null): Value {
  if (path === null) return item;
  const steps = str(path).split(".");
  const found = steps.reduce<Value>(
    (value, step) => itemOf(value, /^\d+$/.test(step) ? BigInt(step) : step),
    item,
  );
  return found instanceof Missing && otherwise !== null ? otherwise : found;
}

const folded = (value: Value, isCaseSensitive: Value): Value =>
  isText(value) && !isTrue(isCaseSensitive) ? str(value).toLowerCase() : value;

function sorted(items: Value[], keyFor: (item: Value) => Value, isReversed: Value = false): Value[] {
  return items.toSorted((a, b) => (isTrue(isReversed) ? -1 : 1) * compare(keyFor(a), keyFor(b)));
}

function orMissing(item: Value | undefined): Value {
  return item === undefined ? new Missing("the list is empty") : item;
}

const extreme = (isLargest: boolean): Callable =>
  named("value case_sensitive attribute", (value, isCaseSensitive = false, path = null) =>
    orMissing(sorted(itemsOf(value), (item) => folded(pick(item, path), isCaseSensitive), isLargest)[0]),
  );

const selecting = (wanted: boolean, byAttribute: boolean): Callable =>
  new Callable(async ([value = null, ...given], keywords, library) => {
    const [path = null, name, ...args] = byAttribute ? given : [null, ...given];
    const test = name === undefined ? undefined : await library.find("test", str(name));
    const kept: Value[] = [];
    for (const item of itemsOf(value ?? [])) {
      const tested = pick(item, path);
      if (isTrue(test ? await test.call([tested, ...args], keywords, library) : tested) === wanted)
        kept.push(item);
    }
    return kept;
  });

/** The same for values that Python holds equal, as `1`, `1.0` and `True` are. */
function identity(value: Value): string {
  if (Array.isArray(value)) return `(${value.map(identity).join()})`;
  return repr(typeof value === "boolean" ? BigInt(value) : keyOf(value));
}

function toFloat(value: Value): number | undefined {
  if (value instanceof Missing) fail(value.reason);
  if (isNumeric(value)) return Number(value);
  return isText(value) && looksNumeric(str(value).trim()) ? Number(str(value)) : undefined;
}

function toInteger(value: Value, otherwise: Value = 0n, base: Value = 10n): Value {
  if (typeof value === "bigint") return value;
  if (base === 10n && isText(value) && /^\s*[+-]?\d+\s*$/.test(str(value))) return BigInt(str(value));
  const number = base !== 10n && isText(value) ? parseInt(str(value), toNumber(base)) : toFloat(value);
  return Number.isFinite(number) ? BigInt(Math.trunc(number!)) : otherwise;
}

function round(value: Value, precision: Value = 0n, method: Value = "common"): Value {
  const [number, digits] = [toNumber(value), toNumber(precision)];
  if (method === "floor" || method === "ceil") return Math[method](number * 10 ** digits) / 10 ** digits;
  if (typeof value === "bigint" && digits >= 0) return value;
  const rounded =
    digits >= 0 ? Number(fixed(number, digits)) : Number(fixed(number / 10 ** -digits, 0)) * 10 ** -digits;
  return typeof value === "bigint" ? BigInt(rounded) : rounded;
}

function groupBy(value: Value, path: Value, otherwise: Value = null, isCaseSensitive: Value = false): Value {
  const keyFor = (item: Value): Value => folded(pick(item, path, otherwise), isCaseSensitive);
  const groups: Value[][] = [];
  for (const item of sorted(itemsOf(value), keyFor)) {
    const last = groups.at(-1);
    if (last && equals(keyFor(last[0]!), keyFor(item))) last.push(item);
    else groups.push([item]);
  }
  return groups.map((list) => new Row(["grouper", "list"], [pick(list[0]!, path, otherwise), list]));
}

/** Cuts a list into runs of these lengths, and fills each up to `full`. */
function cut(items: Value[], lengths: number[], full: number, fill: Value): Value[] {
  const left = [...items];
  return lengths.map((length) => {
    const run = left.splice(0, length);
    while (fill !== null && run.length < full) run.push(fill);
    return run;
  });
}

const length = named("value", (value) => BigInt(itemsOf(value).length));
const withDefault = named("value default_value boolean", (value, otherwise = "", ifFalse = false) =>
  value instanceof Missing || (isTrue(ifFalse) && !isTrue(value)) ? otherwise : value,
);

/** What may follow `|`. Each takes the value first. */
export const FILTERS: Record<string, Callable> = {
  ...TEXT_FILTERS,
  length,
  count: length,
  default: withDefault,
  d: withDefault,
  int: named("value default base", toInteger),
  float: named("value default", (value, otherwise = 0) => toFloat(value) ?? otherwise),
  round: named("value precision method", round),
  abs: named("x", (value) => (toNumber(value) < 0 ? OPERATORS["-"]!(0n, value) : value)),
  attr: named("obj name", (value, name) => attributeOf(value, str(name))),
  list: named("value", (value) => [...itemsOf(value)]),
  items: named("value", (value) => pairsOf(value).map((pair) => tuple(...pair))),
  first: named("seq", (value) => orMissing(itemsOf(value)[0])),
  last: named("seq", (value) => orMissing(itemsOf(value).at(-1))),
  random: named("seq", (value) => {
    const items = itemsOf(value);
    return orMissing(items[Math.floor(Math.random() * items.length)]);
  }),
  reverse: named("value", (value) => sliceOf(value, null, null, -1n)),
  min: extreme(false),
  max: extreme(true),
  select: selecting(true, false),
  reject: selecting(false, false),
  selectattr: selecting(true, true),
  rejectattr: selecting(false, true),
  groupby: named("value attribute default case_sensitive", groupBy),
  join: named("value d attribute", (value, separator = "", path = null) =>
    join(
      itemsOf(value).map((item) => pick(item, path)),
      separator,
    ),
  ),
  sum: named("iterable attribute start", (value, path = null, start = 0n) =>
    itemsOf(value).reduce<Value>((sum, item) => OPERATORS["+"]!(sum, pick(item, path)), start),
  ),
  sort: named(
    "value reverse case_sensitive attribute",
    (value, isReversed, isCaseSensitive = false, paths = null) => {
      const each = paths === null ? [null] : str(paths).split(",");
      return sorted(
        itemsOf(value),
        (item) => each.map((path) => folded(pick(item, path), isCaseSensitive)),
        isReversed,
      );
    },
  ),
  dictsort: named(
    "value case_sensitive by reverse",
    (value, isCaseSensitive = false, by = "key", isReversed) => {
      const pairs = pairsOf(value).map((pair) => tuple(...pair));
      return sorted(pairs, (pair) => folded(pick(pair, by === "key" ? 0n : 1n), isCaseSensitive), isReversed);
    },
  ),
  unique: named("value case_sensitive attribute", (value, isCaseSensitive = false, path = null) => {
    const seen = new Set<string>();
    return itemsOf(value).filter(
      (item) => seen.size < seen.add(identity(folded(pick(item, path), isCaseSensitive))).size,
    );
  }),
  map: new Callable(async ([value = null, name, ...args], keywords, library) => {
    const items = itemsOf(value ?? []);
    if (name === undefined)
      return items.map((item) => pick(item, keywords.get("attribute") ?? null, keywords.get("default")));
    const filter = await library.find("filter", str(name));
    const mapped: Value[] = [];
    for (const item of items) mapped.push(await filter.call([item, ...args], keywords, library));
    return mapped;
  }),
  batch: named("value linecount fill_with", (value, count, fill = null) => {
    const [items, size] = [itemsOf(value), Math.max(toNumber(count), 1)];
    return cut(items, Array<number>(Math.ceil(items.length / size)).fill(size), size, fill);
  }),
  slice: named("value slices fill_with", (value, count, fill = null) => {
    const [items, runs] = [itemsOf(value), toNumber(count)];
    const least = Math.floor(items.length / runs);
    const lengths = Array.from({ length: runs }, (_, i) => least + Number(i < items.length % runs));
    return cut(items, lengths, least + 1, fill);
  }),
};
