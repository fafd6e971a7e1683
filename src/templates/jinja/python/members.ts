import { own } from "../../../core/config/lookup";
import { braceFormat } from "./formatting";
import { compare, equals, OPERATORS } from "./operators";
import { TEXT_METHODS } from "./text-methods";
import {
  Callable,
  changeText,
  fail,
  isText,
  isTuple,
  itemsOf,
  keyOf,
  kindOf,
  Missing,
  pairsOf,
  repr,
  Row,
  str,
  toNumber,
  tuple,
  type Dict,
  type Value,
} from "./values";

type Method<Self> = (self: Self, ...args: Value[]) => Value;

const READING_METHODS: Record<string, Method<Dict | Row>> = {
  keys: (self) => pairsOf(self).map(([key]) => key),
  values: (self) => pairsOf(self).map(([, value]) => value),
  items: (self) => pairsOf(self).map((pair) => tuple(...pair)),
  get(self, key, otherwise = null) {
    const found = find(self, key);
    return found === undefined ? otherwise : found;
  },
};

const DICT_METHODS: Record<string, Method<Dict>> = {
  ...READING_METHODS,
  copy: (self) => new Map(self),
  update(self, ...others) {
    for (const [key, value] of others.flatMap(pairsOf)) self.set(key, value);
    return null;
  },
  setdefault: (self, key, value = null) =>
    (self.has(keyOf(key)) ? self : self.set(keyOf(key), value)).get(keyOf(key))!,
  pop(self, key, otherwise) {
    const found = self.has(keyOf(key)) ? self.get(keyOf(key)) : otherwise;
    self.delete(keyOf(key));
    return found === undefined ? fail(`the dict has no ${repr(key)}`) : found;
  },
};

function indexIn(list: Value[], item: Value): number {
  const index = list.findIndex((other) => equals(item, other));
  return index < 0 ? fail(`${repr(item)} is not in the list`) : index;
}

const LIST_METHODS: Record<string, Method<Value[]>> = {
  append: (self, item) => (self.push(item), null),
  extend: (self, items) => (self.push(...itemsOf(items)), null),
  insert: (self, index, item) => (self.splice(toNumber(index), 0, item), null),
  remove: (self, item) => (self.splice(indexIn(self, item), 1), null),
  reverse: (self) => (self.reverse(), null),
  pop: (self, index = -1n) =>
    self.length > 0 ? self.splice(toNumber(index), 1)[0]! : fail("the list is empty"),
  sort: (self, options = new Map()) => {
    const sign = find(options, "reverse") ? -1 : 1;
    return (self.sort((a, b) => sign * compare(a, b)), null);
  },
  clear: (self) => (self.splice(0), null),
  copy: (self) => [...self],
  index: (self, item) => BigInt(indexIn(self, item)),
  count: (self, item) => BigInt(self.filter((other) => equals(item, other)).length),
};

/** What Python's own functions call. Jinja has no `len()`, so templates reach for these. */
const SPECIAL_METHODS: Record<string, Method<Value>> = {
  __len__: (self) => BigInt(itemsOf(self).length),
  __contains__: (self, item) => OPERATORS.in!(item, self),
  __getitem__: (self, key) => itemOf(self, key),
  __iter__: (self) => itemsOf(self),
  __str__: (self) => str(self),
  __repr__: (self) => repr(self),
};

function bound<Self>(self: Self, methods: Record<string, Method<Self>>, name: string): Callable | undefined {
  const method = own(methods, name);
  return (
    method &&
    new Callable((args, keywords) => method(self, ...args, ...(keywords.size > 0 ? [keywords] : [])))
  );
}

function methodOf(value: Value, name: string): Value | undefined {
  if (value instanceof Callable) return value.attribute?.(name);
  if (name.startsWith("__") && !(value instanceof Missing)) return bound(value, SPECIAL_METHODS, name);
  if (typeof value === "number") return bound(value, { is_integer: Number.isInteger }, name);
  if (value instanceof Map) return bound(value, DICT_METHODS, name);
  if (Array.isArray(value)) return bound(value, LIST_METHODS, name);
  if (value instanceof Row) return own(value.attributes, name) ?? bound<Row>(value, READING_METHODS, name);
  if (value instanceof Uint8Array)
    return bound(value, { decode: (self) => new TextDecoder().decode(self) }, name);
  if (!isText(value)) return undefined;
  if (name === "format") return new Callable((args, keywords) => braceFormat(value, args, keywords, itemOf));
  const method = own(TEXT_METHODS, name);
  return method && new Callable((args, ...rest) => method.call([value, ...args], ...rest));
}

function find(value: Value, key: Value): Value | undefined {
  if (value instanceof Map) return value.get(keyOf(key));
  if (value instanceof Row && isText(key)) return value.get(str(key));
  const isSequence =
    isText(value) || Array.isArray(value) || value instanceof Uint8Array || value instanceof Row;
  if (!isSequence || typeof key !== "bigint") return undefined;
  return (value instanceof Row ? value.values : itemsOf(value)).at(Number(key));
}

const absent = (value: Value, key: Value): Missing => new Missing(`${kindOf(value)} has no ${repr(key)}`);

/** `value[key]`. */
export function itemOf(value: Value, key: Value): Value {
  const found = find(value, key);
  if (found !== undefined) return found;
  return (isText(key) ? methodOf(value, str(key)) : undefined) ?? absent(value, key);
}

/** `value.name`. A dict's methods come before its keys, and a row's columns before its methods. */
export function attributeOf(value: Value, name: string): Value {
  return (value instanceof Map ? methodOf(value, name) : undefined) ?? itemOf(value, name);
}

/** `value[start:stop:step]`. */
export function sliceOf(value: Value, start: Value, stop: Value, step: Value): Value {
  const items = value instanceof Missing ? fail(value.reason) : itemsOf(value);
  const stride = toNumber(step ?? 1n) || fail("a slice's step cannot be zero");
  const [lowest, highest] = stride > 0 ? [0, items.length] : [-1, items.length - 1];
  const place = (given: Value, otherwise: number): number => {
    if (given === null) return otherwise;
    const index = toNumber(given);
    return Math.min(Math.max(index < 0 ? index + items.length : index, lowest), highest);
  };
  const end = place(stop, stride > 0 ? highest : lowest);
  const taken: Value[] = [];
  for (let i = place(start, stride > 0 ? lowest : highest); stride > 0 ? i < end : i > end; i += stride)
    taken.push(items[i]!);
  if (isText(value)) return changeText(value, () => taken.map(str).join(""));
  return isTuple(value) ? tuple(...taken) : taken;
}
