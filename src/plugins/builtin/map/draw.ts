import type { LineString, MultiLineString, MultiPolygon, Polygon } from "geojson";
import * as L from "leaflet";
import { PALETTE } from "../../../common/palette";
import { centralMeridian } from "./antimeridian";
import { addClusters, type OpenPopup } from "./clusters";
import { longitudeNear } from "../../../common/geometry/geometry";
import { addCrowd, type Crowd } from "./crowd";
import { addDots } from "./dots";
import type { MapContext, Place } from "./places";
import { popupContent } from "./popup";

const MAX_ZOOM = 19;
/** Where a lone point opens: near enough to place it, far enough for the outlines to help. */
const LONE_POINT_ZOOM = 6;
/** A canvas cannot use the page's tokens, so this suits both light and dark. */
const SHAPE_STYLE = { color: PALETTE[0], weight: 2, fillOpacity: 0.25 };

type Shape = L.Polyline<LineString | MultiLineString | Polygon | MultiPolygon>;

export interface DrawnMap {
  map: L.Map;
  /** The longitude in the middle of the world as it is drawn. */
  meridian: number;
}

export function drawMap(
  container: HTMLElement,
  context: MapContext,
  content: Place[] | Crowd,
  signal: AbortSignal,
): DrawnMap {
  // Leaflet's zoom animation fails if the map is removed during it.
  const map = L.map(container, {
    attributionControl: false,
    zoomAnimation: false,
    fadeAnimation: false,
    minZoom: 0,
    maxZoom: MAX_ZOOM,
  });
  const openPopup: OpenPopup = (at, rows, total) => {
    const entries = popupContent(context, rows, total);
    const size = { maxHeight: 220, minWidth: 160, maxWidth: Math.min(300, container.clientWidth - 100) };
    // The padding keeps it clear of the zoom buttons.
    L.popup({ ...size, autoPanPaddingTopLeft: [50, 5] })
      .setLatLng(at)
      .setContent(entries)
      .openOn(map);
    entries.querySelector("a")?.focus({ preventScroll: true });
  };

  const places = Array.isArray(content) ? content : [];
  const shapes = toShapes(places, openPopup);
  const points = places.flatMap(({ geometry }) => geometry.points);
  const meridian = shapes.length > 0 || points.length === 0 ? 0 : centralMeridian(points);
  const bounds = L.latLngBounds(points.map(([x, y]) => [y, longitudeNear(meridian, x)]));
  for (const shape of shapes) bounds.extend(shape.getBounds());
  if (!Array.isArray(content))
    bounds.extend(
      L.GeoJSON.coordsToLatLngs([
        content.extent.slice(0, 2),
        content.extent.slice(2),
      ]) as L.LatLngBoundsLiteral,
    );

  if (bounds.getNorthEast().equals(bounds.getSouthWest())) map.setView(bounds.getCenter(), LONE_POINT_ZOOM);
  else map.fitBounds(bounds, { padding: [20, 20], maxZoom: MAX_ZOOM - 3 });
  for (const shape of shapes) shape.addTo(map);
  if (context.styling.color ?? context.styling.size) addDots(map, places, meridian, openPopup);
  else if (Array.isArray(content)) addClusters(map, places, meridian, openPopup);
  else addCrowd(map, context, openPopup, signal);

  const observer = new ResizeObserver(() => map.invalidateSize());
  observer.observe(container);
  signal.addEventListener("abort", () => {
    observer.disconnect();
    // A canvas may have a frame still to draw.
    requestAnimationFrame(() => map.remove());
  });
  return { map, meridian };
}

function toShapes(places: Place[], openPopup: OpenPopup): Shape[] {
  const options = { ...SHAPE_STYLE, renderer: L.canvas({ tolerance: 4 }), bubblingMouseEvents: false };
  return places.flatMap((place) => {
    const { lines, polygons } = place.geometry;
    const { color } = place;
    // A filled shape is read by its colour, so its outline only parts it from the next.
    const filled = color
      ? { fillColor: color, fillOpacity: 0.85, color: "#ffffff", opacity: 0.7, weight: 0.6 }
      : {};
    const shapes: Shape[] = [];
    if (polygons.length > 0)
      shapes.push(
        L.polygon(L.GeoJSON.coordsToLatLngs(polygons, 2) as L.LatLng[][][], { ...options, ...filled }),
      );
    if (lines.length > 0)
      shapes.push(
        L.polyline(L.GeoJSON.coordsToLatLngs(lines, 1) as L.LatLng[][], {
          ...options,
          ...(color && { color, weight: 3 }),
        }),
      );
    return shapes.map((shape) => shape.on("click", ({ latlng }) => openPopup(latlng, [place])));
  });
}
