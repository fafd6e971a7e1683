import { isGeometryBlob } from "../../../common/geometry/recognise";
import type { RowsContext, Value } from "../../public";
import { holdsLatLong } from "../../../common/geometry/lat-long";

export type PositionColumns = [latitude: string, longitude: string] | [geometry: string];

const LATITUDE = /latitude|(?<![a-z])lat(?![a-z])/;
const LONGITUDE = /longitude|(?<![a-z])(long?|lng)(?![a-z])/;

/** A geometry BLOB, or GeoJSON, of which a page may hold only the start. */
function isGeometry(value?: Value): boolean {
  return value instanceof Uint8Array
    ? isGeometryBlob(value)
    : /^\s*\{(?=.*("type"|\[\s*\[)).*"(coordinates|geometry|features)"\s*:/s.test(String(value));
}

/** Configured columns come first, then a geometry, then a pair such as `start_lat` and `start_lng`, then `51.5,-0.1` in one. */
export function findPositionColumns(
  { columns, rows }: Pick<RowsContext, "columns" | "rows">,
  config: Record<string, unknown>,
): PositionColumns | undefined {
  const configured = [config.latitude_column, config.longitude_column] as [string, string];
  if (configured.every((name) => columns.includes(name))) return configured;
  const geometry = columns.find((name) => rows.some((row) => isGeometry(row[name])));
  if (geometry) return [geometry];
  const stem = (name: string, pattern: RegExp): string => name.toLowerCase().replace(pattern, "\0");
  for (const latitude of columns) {
    const wanted = stem(latitude, LATITUDE);
    const longitude = wanted.includes("\0") && columns.find((name) => stem(name, LONGITUDE) === wanted);
    if (longitude) return [latitude, longitude];
  }
  const both = columns.find((name) => holdsLatLong(rows.map((row) => row[name])));
  return both === undefined ? undefined : [both];
}
