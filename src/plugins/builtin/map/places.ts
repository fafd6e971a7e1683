import { plural } from "../../../common/counts";
import type { PluginApi, RowsContext, Value, Values } from "../../public";
import type { PositionColumns } from "./detect";
import {
  emptyGeometry,
  isSupported,
  toDegrees,
  WGS84,
  type Geometry,
  type StoredGeometry,
} from "../../../common/geometry/geometry";
import { readLatLong } from "../../../common/geometry/lat-long";
import { readGeometry } from "../../../common/geometry/read-geometry";
import { POPUP_COLUMN, readOwnPopup, type OwnPopup } from "./own-popup";
import type { Styling } from "./styling";

const MOST_COORDINATE_ROWS = 100_000;
const MOST_GEOMETRY_ROWS = 20_000;
const MOST_DETAILS = 6;
const LONGEST_DETAIL = 120;

export interface MapContext extends RowsContext {
  loupe: PluginApi;
  config: Record<string, unknown>;
  positionColumns: PositionColumns;
  styling: Styling;
}

/** A row that has a position. */
export interface Place {
  geometry: Geometry;
  /** The values of `primaryKeys`. */
  key: Value[];
  /** The values of `detailColumns`, cut short. */
  details: Value[];
  /** Shown in place of the details. */
  popup?: OwnPopup;
  /** The values that it is coloured and sized by, and what they make of it. */
  styled?: [name: string, value: Value][];
  color?: string;
  radius?: number;
  /** Given when it is not one row, but the middle of so many that have not been read. */
  weight?: number;
}

export interface Places {
  places: Place[];
  /** What is shown and what is not. */
  summary: string;
  /** Whether the file numbers its coordinate systems in a way of its own, which SQL cannot know. */
  hasOwnSystems: boolean;
  /** Whether some longitudes run past 180, and so are drawn at another number than they hold. */
  isTurned: boolean;
}

/** The columns of a popup. The first names the place. */
export function detailColumns({ columns, rows, positionColumns }: MapContext): string[] {
  // A column of JSON says nothing more than its keys do, and every GeoJSON feature's type is "Feature".
  const isSpreadOut = (name: string): boolean =>
    columns.some((other) => other.startsWith(`${name}.`)) &&
    rows.some((row) => String(row[name]).startsWith("{"));
  const isDull = (name: string): boolean =>
    name === "rowid" || (name === "type" && rows[0]?.type === "Feature") || isSpreadOut(name);
  const others = [...new Set(columns)].filter((name) => !isDull(name) && !positionColumns.includes(name));
  const title = others.find((name) => /^(properties\.)?(name|title|label)$/i.test(name));
  return [...new Set(title ? [title, ...others] : others)].slice(0, MOST_DETAILS);
}

export async function readPlaces(context: MapContext, signal: AbortSignal): Promise<Places> {
  const { loupe, database, primaryKeys, positionColumns, styling } = context;
  const scales = [styling.color, styling.size].filter((scale) => scale !== undefined);
  const { sql, params } = await withFields(
    context,
    scales.map(({ name }) => name),
  );
  const details = detailColumns(context);
  const column = (name: string): string => `source.${loupe.quoteName(name)}`;
  const brief = (value: string): string =>
    `case when typeof(${value}) = 'blob' then '(binary)' when length(${value}) > ${LONGEST_DETAIL}
      then substr(${value}, 1, ${LONGEST_DETAIL}) || '…' else ${value} end`;
  const selected = [
    ...positionColumns.map((name, i) => `${column(name)} as position${i}`),
    ...primaryKeys.map((name, i) => `${column(name)} as key${i}`),
    ...details.map((name, i) => `${brief(column(name))} as detail${i}`),
    ...scales.map(({ name }, i) => `${column(name)} as styled${i}`),
    ...(context.columns.includes(POPUP_COLUMN) ? [`${column(POPUP_COLUMN)} as popup`] : []),
  ];
  const isPair = positionColumns.length === 2;
  const limit =
    isPair || context.rows.some((row) => readLatLong(row[positionColumns[0]]))
      ? MOST_COORDINATE_ROWS
      : MOST_GEOMETRY_ROWS;
  const statement = `select ${selected.join(", ")} from (\n${sql}\n) as source limit ${limit + 1}`;
  const { rows, truncated } = await loupe.query(database, statement, params, { limit, signal });
  const hasBlobs = rows.some(({ position0 }) => position0 instanceof Uint8Array);
  const epsgCodes = hasBlobs ? await readEpsgCodes(context, signal) : undefined;

  const hasOwnSystems = [...(epsgCodes ?? [])].some(
    ([own, code]) => own !== code && isSupported(own) !== isSupported(code),
  );
  const places: Place[] = [];
  const unsupported: number[] = [];
  for (const row of rows) {
    const stored = isPair ? readPair(row) : readGeometry(row.position0, epsgCodes);
    if (stored && !isSupported(stored.system)) {
      unsupported.push(stored.system);
      continue;
    }
    const geometry = stored && toDegrees(stored);
    if (!geometry) continue;
    const key = primaryKeys.map((_, i) => row[`key${i}`] ?? null);
    places.push({
      geometry,
      key,
      color: styling.color?.of(row.styled0 ?? null),
      radius: styling.size?.of(row[`styled${scales.length - 1}`] ?? null),
      styled: scales.map((scale, i) => [
        details.includes(scale.name) ? scale.name : scale.heading,
        scale.labelOf(row[`styled${i}`] ?? null),
      ]),
      popup: readOwnPopup(row.popup),
      details: details.map((_, i) => row[`detail${i}`] ?? null),
    });
  }

  const isTurned = isPair && rows.some(({ position1 }) => Math.abs(toCoordinate(position1)) > 180);
  const unusable = rows.length - places.length - unsupported.length;
  const sentences = [
    rows.length === 0 ? "There are no rows to map." : `Showing ${plural(places.length, "row")}.`,
    truncated && `Only the first ${plural(limit, "row")} were read. Filter the rows to see the others.`,
    unusable > 0 && `${plural(unusable, "row")} had no usable position in ${positionColumns.join(" and ")}.`,
    unsupported.length > 0 &&
      `The map cannot draw ${plural(unsupported.length, "row")} in the coordinate system ${[...new Set(unsupported)].slice(0, 3).join(", ")}. ` +
        "Convert the data to WGS 84 (EPSG:4326) or Web Mercator (EPSG:3857).",
  ];
  return { places, summary: sentences.filter(Boolean).join(" "), hasOwnSystems, isTurned };
}

/** The page's rows, with any of these fields that are not in view. */
async function withFields(
  context: MapContext,
  names: string[],
): Promise<Pick<RowsContext, "sql" | "params">> {
  const { loupe, request, columns } = context;
  if (names.every((name) => columns.includes(name))) return context;
  return loupe.selection(`${request.path}?${request.args}`, [...columns, ...names]);
}

/** A GeoPackage may number its coordinate systems as it likes. */
async function readEpsgCodes(
  { loupe, database }: MapContext,
  signal: AbortSignal,
): Promise<Map<number, number>> {
  const select = async (sql: string): Promise<Values[]> =>
    (await loupe.query(database, sql, {}, { signal, limit: 20_000 })).rows;
  const tables = await select("select 1 from sqlite_master where name = 'gpkg_spatial_ref_sys'");
  if (tables.length === 0) return new Map();
  const systems = await select(
    "select srs_id, organization_coordsys_id as code from gpkg_spatial_ref_sys where organization like 'epsg'",
  );
  return new Map(systems.map(({ srs_id, code }) => [Number(srs_id), Number(code)]));
}

function toCoordinate(value?: Value): number {
  if (typeof value === "string") return value.trim() === "" ? NaN : Number(value);
  return typeof value === "number" ? value : NaN;
}

function readPair({ position0: latitude, position1: longitude }: Values): StoredGeometry {
  const geometry = emptyGeometry();
  geometry.points.push([toCoordinate(longitude), toCoordinate(latitude)]);
  return { geometry, system: WGS84 };
}
