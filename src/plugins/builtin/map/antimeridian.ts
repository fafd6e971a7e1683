import { longitudeNear, type Position } from "../../../common/geometry/geometry";

/** A ring with no jump from 180 to -180, which would be drawn as a stripe across the world. */
export function unwrapRing(ring: Position[], meridian: number): Position[] {
  let previous = meridian;
  const unwrapped = ring.map(([x, y]): Position => [(previous = longitudeNear(previous, x)), y]);
  const [first, last] = [unwrapped[0]!, unwrapped.at(-1)!];
  const middle = unwrapped.reduce((sum, [x]) => sum + x, 0) / unwrapped.length;
  // A ring that goes right round the Earth encloses a pole.
  const pole = Math.sign(first[1]) * 90;
  if (Math.abs(last[0] - first[0]) > 180) unwrapped.push([last[0], pole], [first[0], pole]);
  const shift = longitudeNear(meridian, middle) - middle;
  return unwrapped.map(([x, y]) => [x + shift, y]);
}

/** 180 for points that gather round the antimeridian, so that they are shown together. Otherwise 0. */
export function centralMeridian(points: Position[]): number {
  const spanAround = (meridian: number): number => {
    const longitudes = points.map(([x]) => longitudeNear(meridian, x));
    return (
      longitudes.reduce((a, b) => Math.max(a, b), -Infinity) -
      longitudes.reduce((a, b) => Math.min(a, b), Infinity)
    );
  };
  return spanAround(0) > 180 && spanAround(180) < 180 ? 180 : 0;
}
