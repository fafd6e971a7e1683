export type Numeric = number | bigint;

const MOST_BINS = 24;
/** A widening scale spans this many powers of ten below the greatest value. */
const DECADES = 6;
/** Values count as lying on both sides of zero only if each side has more than this share of them. */
const STRAY_SHARE = 0.01;

/** A whole edge is an INTEGER, as SQLite will read it from the address, so that it is exact past 53 bits. */
export function asRead(edge: number): Numeric {
  return Number.isInteger(edge) && Math.abs(edge) < 2 ** 63 ? BigInt(edge) : edge;
}

/** Equal steps of a round width, from at most `least` to beyond `most`. */
export function evenEdges(least: Numeric, most: Numeric, isWhole: boolean): Numeric[] {
  const [low, high] = [Number(least), Number(most)];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const spread = high / MOST_BINS - low / MOST_BINS || (isWhole ? 1 : size / MOST_BINS || 1);
  // Steps finer than a double's digits would have no width.
  const rough = Math.max(spread, size * 1e-12, isWhole ? 1 : 1e-300);
  const power = Math.floor(Math.log10(rough));
  const digit = [1, 2, 5, 10].find((one) => Number(`${one}e${power}`) >= rough) ?? 10;
  const edgeAt = (index: number): Numeric => asRead(Number(`${index * digit}e${power}`));
  let index = Math.floor(low / Number(`${digit}e${power}`)) + 1;
  while (edgeAt(index) > least) index--;
  const edges = [edgeAt(index)];
  while (edges.at(-1)! <= most) edges.push(edgeAt(++index));
  return edges;
}

/** Steps that widen away from zero, as 1, 2, 5, 10 do, for values that are mostly small and sometimes huge. */
export function wideningEdges(least: Numeric, most: Numeric, isWhole: boolean): Numeric[] {
  const top = Math.floor(Math.log10(Math.max(-Number(least), Number(most))));
  const digits = least < 0 && most > 0 ? [1] : [1, 2, 5];
  const sizes: number[] = [];
  for (let power = Math.max(top - DECADES, isWhole ? 0 : -300); power <= top + 2; power++)
    sizes.push(...digits.map((digit) => Number(`${digit}e${power}`)));
  const ladder = [...new Set([...sizes.map((size) => -size).reverse(), 0, ...sizes])].map(asRead);
  const [first, last] = [least, most].map((value) => ladder.findIndex((edge) => edge > value));
  return ladder.slice(first! - 1, last! + 1);
}

/** Whether equal steps hide how the values are spread, by putting nearly all of them in the step at zero. */
export function isCrowded(edges: Numeric[], counts: number[]): boolean {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const near = counts.reduce(
    (sum, count, i) => (edges[i]! <= 0 && edges[i + 1]! >= 0 ? sum + count : sum),
    0,
  );
  return counts.length > 4 && near > total * 0.8;
}

/** Whether many values lie on each side of zero. Steps that widen both ways would then draw two peaks where there is one. */
export function isTwoSided(edges: Numeric[], counts: number[]): boolean {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const [below, above] = [(i: number) => edges[i]! < 0, (i: number) => edges[i]! > 0].map((isOnSide) =>
    counts.reduce((sum, count, i) => (isOnSide(i) ? sum + count : sum), 0),
  );
  return Math.min(below!, above!) > total * STRAY_SHARE;
}

/** As a filter takes it. */
export function edgeText(edge: Numeric): string {
  return String(edge).replace("Infinity", "9e999");
}
