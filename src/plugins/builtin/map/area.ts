import type * as L from "leaflet";
import { isFilterable } from "../../../common/table-address";
import type { MapContext } from "./places";

export type Area = [west: number, south: number, east: number, north: number];

/** What is in view, rounded outwards to a few digits, so that its filter can be read. */
export function areaOf(bounds: L.LatLngBounds): Area {
  const places = Math.max(0, 2 - Math.floor(Math.log10(bounds.getNorth() - bounds.getSouth())));
  const rounded = (degrees: number, round: (value: number) => number): number =>
    round(degrees * 10 ** places) / 10 ** places;
  return [
    rounded(bounds.getWest(), Math.floor),
    rounded(bounds.getSouth(), Math.floor),
    rounded(bounds.getEast(), Math.ceil),
    rounded(bounds.getNorth(), Math.ceil),
  ];
}

/** Whether the position is two columns of numbers, which plain filters can compare. */
export function hasNumberPair({ positionColumns, rows }: MapContext): boolean {
  const values = rows.flatMap((row) => positionColumns.map((name) => row[name] ?? ""));
  const filled = values.filter((value) => value !== "");
  return (
    positionColumns.length === 2 && filled.length > 0 && filled.every((value) => typeof value === "number")
  );
}

/** The page's arguments, with ranges of latitude and longitude added. */
export function withRanges(
  { loupe, request, positionColumns }: MapContext,
  [west, south, east, north]: Area,
): URLSearchParams {
  const args = new URLSearchParams(request.args);
  const [latitude, longitude] = positionColumns as [string, string];
  for (const [column, from, to] of [
    [latitude, south, north],
    [longitude, west, east],
  ] as const) {
    for (const [operator, limit, tighter] of [
      ["gte", from, Math.max],
      ["lte", to, Math.min],
    ] as const) {
      const [key] = loupe.urls.filter(column, limit, operator);
      args.set(key, String(tighter(limit, ...args.getAll(key).map(Number).filter(Number.isFinite))));
    }
  }
  args.delete("_next");
  return args;
}

/**
 * Gives a way to filter the rows to an area, or undefined if the page has none.
 * @param isPlain Whether every longitude is as the map has it, so that one range holds any view.
 */
export async function areaFilter(
  context: MapContext,
  isPlain: boolean,
): Promise<((area: Area) => void) | undefined> {
  const { loupe, request, database, positionColumns } = context;
  const go = (args: URLSearchParams): void => loupe.navigate(`${request.path}?${args}`);
  if (!isFilterable(context)) return undefined;
  if (isPlain && hasNumberPair(context)) return (area) => go(withRanges(context, area));
  if (!(await loupe.allowed("execute-sql", { database }))) return undefined;
  return (area) => {
    const args = new URLSearchParams(request.args);
    args.delete("_next");
    args.append(
      "_where",
      `in_area(${[...positionColumns.map((name) => loupe.quoteName(name)), ...area].join(", ")})`,
    );
    go(args);
  };
}
