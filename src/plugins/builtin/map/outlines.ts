import type { FeatureCollection, MultiPolygon, Polygon } from "geojson";
import * as L from "leaflet";
import { feature } from "topojson-client";
import atlasUrl from "world-atlas/countries-50m.json?url";
import { unwrapRing } from "./antimeridian";
import type { Position } from "../../../common/geometry/geometry";

type Atlas = Parameters<typeof feature>[0];

/** Just under Leaflet's tile pane, so that tiles cover the outlines. */
const OUTLINES_Z_INDEX = "150";

/** Draws Natural Earth's countries, from a file of the site's own. SVG lets the stylesheet colour them. */
export async function addOutlines(map: L.Map, meridian: number, signal: AbortSignal): Promise<void> {
  const response = await fetch(atlasUrl, { signal });
  if (!response.ok) throw new Error(`The site answered ${response.status}.`);
  const atlas = (await response.json()) as Atlas;
  signal.throwIfAborted();
  const { features } = feature(atlas, atlas.objects.countries!) as FeatureCollection<Polygon | MultiPolygon>;
  map.createPane("outlines").style.zIndex = OUTLINES_Z_INDEX;
  const renderer = L.svg({ pane: "outlines", padding: 0.5 });
  for (const { geometry } of features) {
    const polygons = geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates;
    const rings = polygons.flat().map((ring) => unwrapRing(ring as Position[], meridian));
    const latLngs = L.GeoJSON.coordsToLatLngs(rings, 1) as L.LatLng[][];
    L.polygon(latLngs, { renderer, interactive: false, className: "map-country" }).addTo(map);
  }
}
