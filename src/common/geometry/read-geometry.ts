import { readBlob, readGeoJson } from "./geojson";
import { emptyGeometry, WGS84, type StoredGeometry } from "./geometry";
import { readLatLong } from "./lat-long";

/** Whatever a cell holds of a place. @param epsgCodes By a GeoPackage's own numbers for its coordinate systems. */
export function readGeometry(value: unknown, epsgCodes?: Map<number, number>): StoredGeometry | undefined {
  try {
    const point = readLatLong(value);
    if (point) return { geometry: { ...emptyGeometry(), points: [point] }, system: WGS84 };
    if (typeof value === "string") return readGeoJson(value);
    if (!(value instanceof Uint8Array)) return undefined;
    const { geometry, system } = readBlob(value);
    return { geometry, system: epsgCodes?.get(system) ?? system };
  } catch {
    // One damaged value does not spoil the rest.
    return undefined;
  }
}
