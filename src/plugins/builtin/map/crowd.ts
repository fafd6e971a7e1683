import type * as L from "leaflet";
import { plural } from "../../../common/counts";
import { messageOf } from "../../../common/errors";
import { emptyGeometry } from "../../../common/geometry/geometry";
import type { RowMeasure, RowSet, RowTerm } from "../../public";
import { areaOf, hasNumberPair, withRanges, type Area } from "./area";
import { addClusters, type OpenPopup } from "./clusters";
import { readPlaces, type MapContext, type Place } from "./places";

// Too many points to hand to the page. The column store counts those in view into cells, and rows are read only
// once the view has few enough.

const LEAST_CROWD = 20_000;
const MOST_READ = 2000;
const CELL_PIXELS = 16;
const EARTH: Area = [-360, -90, 360, 90];

export interface Crowd {
  extent: Area;
  summary: string;
}

const pathTo = (context: MapContext, area: Area): string =>
  `${context.request.path}?${withRanges(context, area)}`;
const rowsIn = (context: MapContext, area: Area, signal: AbortSignal): RowSet =>
  context.loupe.rows(pathTo(context, area), { signal });

/** Undefined unless the rows are a table's, are many, and have their position in two columns of numbers. */
export async function findCrowd(context: MapContext, signal: AbortSignal): Promise<Crowd | undefined> {
  const { loupe, request, primaryKeys, positionColumns } = context;
  if (context.table === undefined || primaryKeys.length === 0 || !hasNumberPair(context)) return undefined;
  const count: RowMeasure = { aggregate: "count" };
  const all = await loupe.rows(`${request.path}?${request.args}`, { signal }).groups({ measures: [count] });
  const total = Number(all.rows[0]![0]);
  if (total < LEAST_CROWD) return undefined;
  const extremes = (["min", "max"] as const).flatMap((aggregate) =>
    positionColumns.toReversed().map((of): RowMeasure => ({ aggregate, of })),
  );
  const { rows } = await rowsIn(context, EARTH, signal).groups({ measures: [count, ...extremes] });
  const [placed = 0, ...extent] = rows[0]!.map(Number);
  const unplaced =
    total > placed
      ? ` ${plural(total - placed, "row")} had no usable position in ${positionColumns.join(" and ")}.`
      : "";
  return placed > 0
    ? { extent: extent as Area, summary: `Showing ${plural(placed, "row")}.${unplaced}` }
    : undefined;
}

/** Follows the view. A failure is told, and leaves the last clusters in place. */
export function addCrowd(map: L.Map, context: MapContext, openPopup: OpenPopup, closed: AbortSignal): void {
  let latest = new AbortController();
  let remove: (() => void) | undefined;
  const update = async (): Promise<void> => {
    latest.abort();
    const signal = AbortSignal.any([closed, (latest = new AbortController()).signal]);
    map.getContainer().setAttribute("aria-busy", "true");
    try {
      const places = await placesInView(map, context, signal);
      if (signal.aborted) return;
      remove?.();
      remove = addClusters(map, places, map.getCenter().lng, openPopup);
    } catch (error) {
      if (signal.aborted) return;
      context.loupe.notify(`The map could not read its rows: ${messageOf(error)}`, "error");
    }
    map.getContainer().setAttribute("aria-busy", "false");
  };
  map.on("moveend", () => void update());
  void update();
}

async function placesInView(map: L.Map, context: MapContext, signal: AbortSignal): Promise<Place[]> {
  const [west, south, east, north] = areaOf(map.getBounds().pad(0.25));
  const area: Area = [Math.max(west, -360), Math.max(south, -90), Math.min(east, 360), Math.min(north, 90)];
  const width = Number(((360 / 256 / 2 ** map.getZoom()) * CELL_PIXELS).toPrecision(1));
  const [latitude, longitude] = context.positionColumns.map((number) => ({ number })) as [
    { number: string },
    { number: string },
  ];
  const by: RowTerm[] = [
    { ...latitude, width },
    { ...longitude, width },
  ];
  const measures: RowMeasure[] = [
    { aggregate: "count" },
    { aggregate: "avg", of: longitude },
    { aggregate: "avg", of: latitude },
  ];
  const { rows } = await rowsIn(context, area, signal).groups({
    by,
    measures,
    needs: by,
    limit: Number.MAX_SAFE_INTEGER,
  });
  const cells = rows.map((row): Place => {
    const [weight = 0, x = 0, y = 0] = row.slice(2).map(Number);
    return { geometry: { ...emptyGeometry(), points: [[x, y]] }, key: [], details: [], weight };
  });
  const total = cells.reduce((sum, { weight }) => sum + weight!, 0);
  if (total > MOST_READ && map.getZoom() < map.getMaxZoom()) return cells;
  const { sql, params } = await context.loupe.selection(pathTo(context, area));
  const { places } = await readPlaces({ ...context, sql, params }, signal);
  // More rows at one spot than can be read stay a count.
  return places.length === total ? places : cells;
}
