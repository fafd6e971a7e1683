import type { GeoJSON } from "geojson";
import { readGeometryBlob } from "./blobs";
import { emptyGeometry, WGS84, type Geometry, type Position, type StoredGeometry } from "./geometry";

/** Reads a GeoJSON geometry, feature or collection. It throws if the text is none of these. */
export function readGeoJson(text: string): StoredGeometry {
  const data = JSON.parse(text) as GeoJSON & { crs?: { properties?: { name?: string } } };
  const geometry = emptyGeometry();
  collect(data, geometry);
  // Files from before RFC 7946 may name a system, as in "urn:ogc:def:crs:EPSG::3857".
  const code = /EPSG.*:(\d+)$/i.exec(data.crs?.properties?.name ?? "")?.[1];
  return { geometry, system: code ? Number(code) : WGS84 };
}

/** Reads a GeoPackage or SpatiaLite geometry. It throws if the BLOB is damaged or holds a curve. */
export function readBlob(bytes: Uint8Array): StoredGeometry {
  const { shape, system } = readGeometryBlob(bytes);
  const geometry = emptyGeometry();
  collect(shape, geometry);
  return { geometry, system };
}

function position([x, y]: unknown[]): Position {
  if (typeof x !== "number" || typeof y !== "number") throw new Error("A position must be two numbers.");
  return [x, y];
}

const path = (positions: unknown[][]): Position[] => positions.map(position);

function collect(data: GeoJSON | null, into: Geometry): void {
  if (data === null) return;
  switch (data.type) {
    case "Point":
      return void (data.coordinates.length > 0 && into.points.push(position(data.coordinates)));
    case "MultiPoint":
      return data.coordinates.forEach((point) => into.points.push(position(point)));
    case "LineString":
      return void into.lines.push(path(data.coordinates));
    case "MultiLineString":
      return data.coordinates.forEach((line) => into.lines.push(path(line)));
    case "Polygon":
      return void into.polygons.push(data.coordinates.map(path));
    case "MultiPolygon":
      return data.coordinates.forEach((rings) => into.polygons.push(rings.map(path)));
    case "GeometryCollection":
      return data.geometries.forEach((part) => collect(part, into));
    case "Feature":
      return collect(data.geometry, into);
    case "FeatureCollection":
      return data.features.forEach((feature) => collect(feature, into));
    default:
      throw new Error("Not a GeoJSON type.");
  }
}
