import {
  emptyGeometry,
  isSupported,
  toDegrees,
  WGS84,
  type Position,
  type StoredGeometry,
} from "../../common/geometry/geometry";
import { readGeometry } from "../../common/geometry/read-geometry";
import type { SqlFunction } from "../statements/functions";
import type { SqlValue } from "../values";

const toNumber = (value: SqlValue = null): number =>
  value === null || value instanceof Uint8Array || String(value).trim() === "" ? NaN : Number(value);

function placeIn([first, second]: SqlValue[]): StoredGeometry | undefined {
  if (second === undefined) return readGeometry(first);
  return { system: WGS84, geometry: { ...emptyGeometry(), points: [[toNumber(second), toNumber(first)]] } };
}

/** `in_area(geometry, west, south, east, north)`, or with a latitude and a longitude for the geometry. */
export const IN_AREA: SqlFunction = {
  name: "in_area",
  call(values) {
    const [west = NaN, south = NaN, east = NaN, north = NaN] = values.slice(-4).map(toNumber);
    if (![5, 6].includes(values.length) || [west, south, east, north].some(Number.isNaN))
      throw new Error(
        "in_area() takes a geometry, or a latitude and a longitude, then west, south, east and north.",
      );
    const stored = placeIn(values.slice(0, -4));
    const geometry = stored && isSupported(stored.system) ? toDegrees(stored) : undefined;
    if (!geometry) return null;
    const reaches = (path: Position[]): boolean =>
      path.some(([, y]) => y >= south) &&
      path.some(([, y]) => y <= north) &&
      [-360, 0, 360].some(
        (turn) => path.some(([x]) => x + turn >= west) && path.some(([x]) => x + turn <= east),
      );
    const parts = [
      ...geometry.points.map((point) => [point]),
      ...geometry.lines,
      ...geometry.polygons.map(([outer]) => outer!),
    ];
    return BigInt(parts.some(reaches));
  },
};
