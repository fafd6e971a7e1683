import type { Position } from "./geometry";

const DEGREES = String.raw`\s*([-+]?\d{1,3}(?:\.\d+)?)\s*`;
const PAIR = new RegExp(`^\\s*[(\\[]?${DEGREES}[,;]${DEGREES}[)\\]]?\\s*$`);

/** Text such as `51.5,-0.1` or `(51.5, -0.1)`, with the latitude first. A JSON list has it second, as GeoJSON does. */
export function readLatLong(value: unknown): Position | undefined {
  const [text = "", first, second] = (typeof value === "string" && PAIR.exec(value)) || [];
  const [latitude, longitude] = (text.includes("[") ? [second, first] : [first, second]).map(
    Number,
  ) as Position;
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? [longitude, latitude] : undefined;
}

/** `12,5` is a decimal and `1,250` a thousand, so some pair must have points in it, and most values must be pairs. */
export function holdsLatLong(values: unknown[]): boolean {
  const filled = values.filter((value) => value !== null && value !== undefined && value !== "");
  const pairs = filled.filter((value) => readLatLong(value));
  return 2 * pairs.length > filled.length && pairs.some((pair) => /^[^[]*\..*[,;].*\./.test(String(pair)));
}
