export type Position = [x: number, y: number];

/** Any geometry, taken apart into what a map draws. */
export interface Geometry {
  points: Position[];
  lines: Position[][];
  /** Each is its outer ring, then its holes. */
  polygons: Position[][][];
}

/** A geometry as it is stored, with the number of its coordinate system. */
export interface StoredGeometry {
  geometry: Geometry;
  system: number;
}

export const WGS84 = 4326;
/**
 * GeoPackage uses 0 for degrees on an unnamed datum, and SpatiaLite -1 for no system. 4979 is WGS 84 with heights.
 * NAD83, ETRS89 and GDA lie within metres of it.
 */
const DEGREES = [WGS84, 4979, 0, -1, 4269, 4258, 4283, 7844];
const WEB_MERCATOR = [3857, 3785, 900913, 102100];
const EARTH_RADIUS_M = 6378137;

export function emptyGeometry(): Geometry {
  return { points: [], lines: [], polygons: [] };
}

export function isSupported(system: number): boolean {
  return DEGREES.includes(system) || WEB_MERCATOR.includes(system);
}

function fromMercator([x, y]: Position): Position {
  return [((x / EARTH_RADIUS_M) * 180) / Math.PI, (Math.atan(Math.sinh(y / EARTH_RADIUS_M)) * 180) / Math.PI];
}

/** Longitudes may run from 0 to 360, and rounding may overshoot a pole. */
function isOnEarth([longitude, latitude]: Position): boolean {
  return Math.abs(longitude) <= 360 && Math.abs(latitude) <= 90.001;
}

/** The same place, within half a turn of a meridian. */
export function longitudeNear(meridian: number, longitude: number): number {
  return Math.abs(longitude - meridian) <= 180
    ? longitude
    : longitude + 360 * Math.round((meridian - longitude) / 360);
}

/** In longitude and latitude. Undefined if it is empty or lies off the Earth. */
export function toDegrees({ geometry, system }: StoredGeometry): Geometry | undefined {
  const convert = (path: Position[]): Position[] =>
    WEB_MERCATOR.includes(system) ? path.map(fromMercator) : path;
  const convertAll = (paths: Position[][]): Position[][] =>
    paths.filter(({ length }) => length > 0).map(convert);
  const points = convert(geometry.points);
  const lines = convertAll(geometry.lines);
  const polygons = geometry.polygons.map(convertAll).filter(({ length }) => length > 0);
  const paths = [points, ...lines, ...polygons.flat()];
  const isUsable = paths.some(({ length }) => length > 0) && paths.every((path) => path.every(isOnEarth));
  return isUsable ? { points: points.map(([x, y]) => [longitudeNear(0, x), y]), lines, polygons } : undefined;
}
