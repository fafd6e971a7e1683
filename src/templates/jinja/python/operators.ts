import { percentFormat } from "./formatting";
import {
  changeText,
  fail,
  isNumeric,
  isText,
  isTuple,
  itemsOf,
  join,
  keyOf,
  kindOf,
  Missing,
  pairsOf,
  Row,
  str,
  tuple,
  type Value,
} from "./values";

const LONGEST_REPETITION = 1_000_000;
const LARGEST_EXPONENT = 10_000n;

export function equals(a: Value, b: Value): boolean {
  // Loose equality compares a bigint with a number exactly.
  if (isNumeric(a) && isNumeric(b)) return a == b;
  if (isText(a) && isText(b)) return str(a) === str(b);
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, i) => equals(item, b[i]!));
  if (a instanceof Row && b instanceof Row) return equals(pairsOf(a), pairsOf(b));
  if (a instanceof Map && b instanceof Map)
    return a.size === b.size && [...a].every(([key, item]) => b.has(key) && equals(item, b.get(key)!));
  return a === b || (a instanceof Missing && b instanceof Missing);
}

export function compare(a: Value, b: Value): number {
  if (isNumeric(a) && isNumeric(b)) return a < b ? -1 : Number(a > b);
  if (isText(a) && isText(b)) return str(a) < str(b) ? -1 : Number(str(a) > str(b));
  if (!Array.isArray(a) || !Array.isArray(b)) fail(`${kindOf(a)} cannot be compared with ${kindOf(b)}`);
  const differing = a.findIndex((item, i) => i < b.length && !equals(item, b[i]!));
  return differing < 0 ? a.length - b.length : compare(a[differing]!, b[differing]!);
}

function contains(item: Value, whole: Value): boolean {
  if (whole instanceof Map) return whole.has(keyOf(item));
  if (!isText(whole)) return itemsOf(whole).some((other) => equals(item, other));
  return isText(item) ? str(whole).includes(str(item)) : fail(`text cannot hold ${kindOf(item)}`);
}

type Operator = (a: Value, b: Value) => Value;

/** Two integers stay exact, where `whole` gives an answer. */
function arithmetic(
  sign: string,
  whole: (a: bigint, b: bigint) => bigint | undefined,
  real: (a: number, b: number) => number,
): Operator {
  return (a, b) => {
    if (!isNumeric(a) || !isNumeric(b)) fail(`${sign} does not work on ${kindOf(a)} and ${kindOf(b)}`);
    if (["/", "//", "%"].includes(sign) && Number(b) === 0) fail("division by zero");
    const exact = typeof a === "number" || typeof b === "number" ? undefined : whole(BigInt(a), BigInt(b));
    return exact ?? real(Number(a), Number(b));
  };
}

// Python's remainder has the divisor's sign.
const remainder = (a: bigint, b: bigint): bigint => ((a % b) + b) % b;
const realRemainder = (a: number, b: number): number =>
  a % b !== 0 && a < 0 !== b < 0 ? (a % b) + b : a % b;
const add = arithmetic(
  "+",
  (a, b) => a + b,
  (a, b) => a + b,
);
const multiply = arithmetic(
  "*",
  (a, b) => a * b,
  (a, b) => a * b,
);
const modulo = arithmetic("%", remainder, realRemainder);

function repeat(value: Value, times: bigint): Value {
  const count = Math.max(Number(times), 0);
  if (itemsOf(value).length * count > LONGEST_REPETITION) fail("the repetition is too long");
  if (isText(value)) return changeText(value, (text) => text.repeat(count));
  return Array.from({ length: count }).flatMap(() => itemsOf(value));
}

export const OPERATORS: Record<string, Operator> = {
  "==": equals,
  "!=": (a, b) => !equals(a, b),
  "<": (a, b) => compare(a, b) < 0,
  "<=": (a, b) => compare(a, b) <= 0,
  ">": (a, b) => compare(a, b) > 0,
  ">=": (a, b) => compare(a, b) >= 0,
  in: contains,
  "not in": (a, b) => !contains(a, b),
  "~": (a, b) => join([a, b]),
  "+"(a, b) {
    if (isText(a) && isText(b)) return join([a, b]);
    if (!Array.isArray(a) || !Array.isArray(b)) return add(a, b);
    return isTuple(a) ? tuple(...a, ...b) : [a, b].flat();
  },
  "-": arithmetic(
    "-",
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  "*"(a, b) {
    if (typeof b === "bigint" && (isText(a) || Array.isArray(a))) return repeat(a, b);
    return typeof a === "bigint" && (isText(b) || Array.isArray(b)) ? repeat(b, a) : multiply(a, b);
  },
  "/": arithmetic(
    "/",
    () => undefined,
    (a, b) => a / b,
  ),
  "//": arithmetic(
    "//",
    (a, b) => (a - remainder(a, b)) / b,
    (a, b) => Math.round((a - realRemainder(a, b)) / b),
  ),
  "%": (a, b) => (isText(a) ? percentFormat(a, b) : modulo(a, b)),
  "**": arithmetic("**", (a, b) => (b < 0n || b > LARGEST_EXPONENT ? undefined : a ** b), Math.pow),
};
