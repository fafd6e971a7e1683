/** Exact arithmetic, so that a statistic is rounded once, at the end. */
export type Fraction = [numerator: bigint, denominator: bigint];

/** A finite number as `digits * 2 ** exponent`, exactly. */
export function toBinary(value: number | bigint): [digits: bigint, exponent: number] {
  if (typeof value === "bigint" || Number.isInteger(value)) return [BigInt(value), 0];
  let exponent = 0;
  for (; !Number.isInteger(value); exponent -= 32) value *= 2 ** 32;
  return [BigInt(value), exponent];
}

export function toFraction(value: number | bigint): Fraction {
  const [digits, exponent] = toBinary(value);
  return [digits, 1n << BigInt(-exponent)];
}

/** The nearest REAL, or with `root` the square root, which may fit where the fraction itself does not. */
export function toReal([numerator, denominator]: Fraction, root = false): number {
  if (numerator < 0n) return -toReal([-numerator, denominator]);
  const bits = (integer: bigint): number => integer.toString(2).length;
  // An even shift that leaves about 64 bits. A remainder sets the last of them, so that no false tie is rounded.
  const shift = (64 + bits(denominator) - bits(numerator)) & ~1;
  const [top, bottom] =
    shift > 0 ? [numerator << BigInt(shift), denominator] : [numerator, denominator << BigInt(-shift)];
  const scaled = Number((top / bottom) | (top % bottom ? 1n : 0n));
  const half = 2 ** (-shift / 2);
  return root ? Math.sqrt(scaled) * half : scaled * half * half;
}

/** The point that lies a share of the way from one finite number to another. */
export function between(low: number | bigint, high: number | bigint, [part, whole]: Fraction): Fraction {
  const [[a, b], [c, d]] = [toFraction(low), toFraction(high)];
  return [a * d * (whole - part) + c * b * part, b * d * whole];
}

/** How far a sample's finite numbers spread. The sums are whole numbers of `2 ** exponent`, so nothing cancels. */
export class Spread {
  private count = 0n;
  private sum = 0n;
  private squares = 0n;
  private exponent = 0;

  /** @param times Negative to take the number out again. */
  add(number: number | bigint, times: bigint): void {
    const [digits, exponent] = toBinary(number);
    if (exponent < this.exponent) {
      const finer = BigInt(this.exponent - exponent);
      [this.sum, this.squares, this.exponent] = [this.sum << finer, this.squares << (2n * finer), exponent];
    }
    const scaled = digits << BigInt(exponent - this.exponent);
    this.count += times;
    this.sum += times * scaled;
    this.squares += times * scaled * scaled;
  }

  /** Divided by n − 1. With `root` it is the standard deviation. */
  variance(root: boolean): number | null {
    const { count, sum, squares, exponent } = this;
    if (count < 2n) return null;
    return toReal([count * squares - sum * sum, (count * (count - 1n)) << BigInt(-2 * exponent)], root);
  }
}
