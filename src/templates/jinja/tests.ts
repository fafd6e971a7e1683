import { OPERATORS } from "./python/operators";
import {
  Callable,
  isNumeric,
  isText,
  isTrue,
  Markup,
  Missing,
  named,
  Row,
  str,
  type Value,
} from "./python/values";

type Test = (value: Value, other: Value) => boolean;

const operator =
  (sign: string): Test =>
  (value, other) =>
    isTrue(OPERATORS[sign]!(value, other));
const divides: Test = (value, divisor) => !isTrue(OPERATORS["%"]!(value, divisor));
const hasItems: Test = (value) =>
  isText(value) || [Array, Map, Row, Uint8Array, Missing].some((kind) => value instanceof kind);

const COMPARISONS = {
  "==": ["eq", "equalto"],
  "!=": ["ne"],
  "<": ["lt", "lessthan"],
  "<=": ["le"],
  ">": ["gt", "greaterthan"],
  ">=": ["ge"],
  in: [],
};

const PLAIN_TESTS: Record<string, Test> = {
  defined: (value) => !(value instanceof Missing),
  undefined: (value) => value instanceof Missing,
  none: (value) => value === null,
  true: (value) => value === true,
  false: (value) => value === false,
  boolean: (value) => typeof value === "boolean",
  integer: (value) => typeof value === "bigint",
  float: (value) => typeof value === "number",
  number: isNumeric,
  string: isText,
  escaped: (value) => value instanceof Markup,
  mapping: (value) => value instanceof Map,
  iterable: hasItems,
  sequence: hasItems,
  callable: (value) => value instanceof Callable,
  lower: (value) => /^(?=.*\p{Ll})\P{Lu}+$/su.test(str(value)),
  upper: (value) => /^(?=.*\p{Lu})\P{Ll}+$/su.test(str(value)),
  even: (value) => divides(value, 2n),
  odd: (value) => !divides(value, 2n),
  divisibleby: divides,
  sameas: (value, other) => value === other,
  ...Object.fromEntries(
    Object.entries(COMPARISONS).flatMap(([sign, names]) =>
      [sign, ...names].map((name) => [name, operator(sign)]),
    ),
  ),
};

const finding = (kind: "filter" | "test"): Callable =>
  new Callable(([name = null], _keywords, library) =>
    library.find(kind, str(name)).then(Boolean, () => false),
  );

/** What may follow `is`. */
export const TESTS: Record<string, Callable> = {
  ...Object.fromEntries(
    Object.entries(PLAIN_TESTS).map(([name, test]) => [name, named("value other", test)]),
  ),
  filter: finding("filter"),
  test: finding("test"),
};
