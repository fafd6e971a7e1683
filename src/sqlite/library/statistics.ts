import type { Accumulator, SqlFunction } from "../statements/functions";
import { MAX_INTEGER, MIN_INTEGER, type SqlValue } from "../values";
import { between, Spread, toReal, type Fraction } from "./fractions";

type Numeric = number | bigint;

/** NULL and blank text are left out. Other text must be a number: to count it as 0, as avg() does, would mislead. */
function toNumeric(name: string, value: SqlValue): Numeric | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  const text = typeof value === "string" ? value.trim() : undefined;
  if (value === null || text === "") return undefined;
  if (text === undefined || !/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) {
    const met = text === undefined ? "a BLOB" : `the text '${text.slice(0, 40)}'`;
    throw new Error(
      `${name}() takes numbers, and met ${met}. Leave such rows out with: filter (where x = cast(x as numeric)).`,
    );
  }
  const integer = /^[+-]?\d+$/.test(text) ? BigInt(text) : undefined;
  return integer !== undefined && integer >= MIN_INTEGER && integer <= MAX_INTEGER ? integer : Number(text);
}

/** The value that lies a share of the way through some numbers, between two of them if need be. */
function interpolate(numbers: Numeric[], [part, whole]: Fraction): SqlValue {
  const isSmall = (number: Numeric): boolean =>
    typeof number === "number" || Number.isSafeInteger(Number(number));
  const sorted = numbers.every(isSmall)
    ? new Float64Array(numbers.map(Number)).sort()
    : numbers.toSorted((a, b) => (a < b ? -1 : Number(a > b)));
  const place = part * BigInt(numbers.length - 1);
  const [index, beyond] = [Number(place / whole), place % whole];
  const [low, high] = [sorted[index]!, sorted[beyond ? index + 1 : index]!];
  if (![low, high].map(Number).every(Number.isFinite)) return Number(low) + Number(high);
  const [top, bottom] = between(low, high, [beyond, whole]);
  const isInteger = top % bottom === 0n && numbers.every((number) => typeof number === "bigint");
  return isInteger ? top / bottom : toReal([top, bottom]);
}

/** A percentage as it was written, so that 99.9 is 999 thousandths and not the REAL nearest to that. */
function shareOf(percent: Numeric | undefined): Fraction {
  if (percent === undefined || percent < 0 || percent > 100)
    throw new Error("The second argument of percentile() must be a number from 0 to 100.");
  const [digits = "", exponent] = Number(percent).toExponential().replace(".", "").split("e");
  return [BigInt(digits), 10n ** BigInt(digits.length + 1 - Number(exponent))];
}

function percentile(name: string): Accumulator {
  const numbers: Numeric[] = [];
  let percent: SqlValue | undefined;
  let share: Fraction;
  return {
    step([value = null, asked = 50n]) {
      if (percent === undefined) share = shareOf(toNumeric(name, (percent = asked)));
      if (asked !== percent)
        throw new Error("The second argument of percentile() must be the same for every row.");
      const number = toNumeric(name, value);
      if (number !== undefined) numbers.push(number);
    },
    undo: ([value = null]) => void (toNumeric(name, value) !== undefined && numbers.shift()),
    result: () => (numbers.length > 0 ? interpolate(numbers, share) : null),
  };
}

function spread(name: string): Accumulator {
  const finite = new Spread();
  let infinities = 0n;
  const add = (value: SqlValue, sign: bigint): void => {
    const number = toNumeric(name, value);
    if (number === Infinity || number === -Infinity) infinities += sign;
    else if (number !== undefined) finite.add(number, sign);
  };
  return {
    step: ([value = null]) => add(value, 1n),
    undo: ([value = null]) => add(value, -1n),
    result: () => (infinities > 0n ? null : finite.variance(name === "stdev")),
  };
}

export const STATISTICS: SqlFunction[] = [
  { name: "median", arity: 1, start: () => percentile("median") },
  { name: "percentile", arity: 2, start: () => percentile("percentile") },
  { name: "stdev", arity: 1, start: () => spread("stdev") },
  { name: "variance", arity: 1, start: () => spread("variance") },
];
