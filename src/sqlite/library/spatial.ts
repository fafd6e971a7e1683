import type { Geometry, Position } from "geojson";
import { readGeometryBlob, type BlobGeometry, type Extras } from "../../common/geometry/blobs";
import type { SqlFunction } from "../statements/functions";
import type { SqlValue } from "../values";

// The answers are SpatiaLite's, decimal places included.
const TEXT_DECIMALS = 6;
const JSON_DECIMALS = 15;
/** The bits of AsGeoJSON's third argument. */
const [WITH_BOX, WITH_SHORT_CRS, WITH_LONG_CRS] = [1, 2, 4];

type Nested = Position | Nested[];
const isPosition = (nested: Nested): nested is Position => typeof nested[0] === "number";

function positionsOf(shape: Geometry): Position[] {
  const within = (nested: Nested): Position[] => (isPosition(nested) ? [nested] : nested.flatMap(within));
  return shape.type === "GeometryCollection"
    ? shape.geometries.flatMap(positionsOf)
    : within(shape.coordinates);
}

/** SpatiaLite lists a collection's points, then its lines, then its polygons. */
function inOrder(parts: Geometry[]): Geometry[] {
  const rank = ({ type }: Geometry): number => (type.endsWith("Point") ? 0 : type.endsWith("String") ? 1 : 2);
  return parts.toSorted((a, b) => rank(a) - rank(b));
}

const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals)) || 0;
const typeName = ({ type }: Geometry, extras: Extras): string => `${type.toUpperCase()} ${extras}`.trim();

function wellKnownText(shape: Geometry, extras: Extras): string {
  if (positionsOf(shape).length === 0) return `${typeName(shape, extras)} EMPTY`;
  const text = (nested: Nested): string =>
    isPosition(nested)
      ? nested.map((value) => rounded(value, TEXT_DECIMALS)).join(" ")
      : `(${nested.map(text).join(", ")})`;
  const body =
    shape.type === "GeometryCollection"
      ? `(${inOrder(shape.geometries)
          .map((part) => wellKnownText(part, extras))
          .join(", ")})`
      : text(shape.type === "Point" ? [shape.coordinates] : shape.coordinates);
  return typeName(shape, extras) + body;
}

function geoJson({ shape, extras, system }: BlobGeometry, [places, flags]: SqlValue[]): SqlValue {
  const decimals = Math.min(Math.max(Number(places ?? JSON_DECIMALS), 0), 18);
  const options = Number(flags ?? 0);
  const round = (position: Position): Position => position.map((value) => rounded(value, decimals));
  const plain = (nested: Nested): Nested =>
    isPosition(nested) ? round(nested.slice(0, extras.includes("Z") ? 3 : 2)) : nested.map(plain);
  const body = (part: Geometry): object =>
    part.type === "GeometryCollection"
      ? { geometries: inOrder(part.geometries).map((one) => ({ type: one.type, ...body(one) })) }
      : { coordinates: plain(part.coordinates) };
  const prefix =
    options & WITH_LONG_CRS ? "urn:ogc:def:crs:EPSG" : options & WITH_SHORT_CRS ? "EPSG" : undefined;
  const crs = prefix && { type: "name", properties: { name: `${prefix}:${system}` } };
  const bbox = options & WITH_BOX ? round(boxOf(positionsOf(shape))) : undefined;
  return JSON.stringify({ type: shape.type, crs, bbox, ...body(shape) });
}

function boxOf(positions: Position[]): number[] {
  const edge = (axis: number, pick: (a: number, b: number) => number): number =>
    positions.reduce((most, position) => pick(most, position[axis]!), positions[0]?.[axis] ?? NaN);
  return [edge(0, Math.min), edge(1, Math.min), edge(0, Math.max), edge(1, Math.max)];
}

/** Of a geometry that is one point and nothing else. */
function coordinate({ shape }: BlobGeometry, axis: number): SqlValue {
  const positions = positionsOf(shape);
  return positions.length === 1 ? positions[0]![axis]! : null;
}

/** Anything that is not a geometry gives NULL. */
function ofGeometry(
  names: string[],
  answer: (geometry: BlobGeometry, rest: SqlValue[]) => SqlValue,
  arity = 1,
): SqlFunction[] {
  const call = ([value, ...rest]: SqlValue[]): SqlValue => {
    const geometry = value instanceof Uint8Array ? unlessDamaged(value) : undefined;
    return geometry ? answer(geometry, rest) : null;
  };
  return names.map((name) => ({ name, arity, call }));
}

function unlessDamaged(bytes: Uint8Array): BlobGeometry | undefined {
  try {
    return readGeometryBlob(bytes);
  } catch {
    return undefined;
  }
}

export const SPATIAL: SqlFunction[] = [
  ...[1, 2, 3].flatMap((arity) => ofGeometry(["AsGeoJSON", "ST_AsGeoJSON"], geoJson, arity)),
  ...ofGeometry(["AsText", "ST_AsText"], ({ shape, extras }) => wellKnownText(shape, extras)),
  ...ofGeometry(["X", "ST_X"], (geometry) => coordinate(geometry, 0)),
  ...ofGeometry(["Y", "ST_Y"], (geometry) => coordinate(geometry, 1)),
  ...ofGeometry(["SRID", "ST_SRID"], ({ system }) => BigInt(system)),
  ...ofGeometry(["GeometryType", "ST_GeometryType"], ({ shape, extras }) => typeName(shape, extras)),
];
