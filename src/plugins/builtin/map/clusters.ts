import * as L from "leaflet";
import Supercluster, { type ClusterFeature, type PointFeature } from "supercluster";
import { longitudeNear, type Position } from "../../../common/geometry/geometry";
import type { Place } from "./places";
import { nameOf } from "./popup";

export const MOST_ROWS_IN_POPUP = 20;
const POINT_SIZE = 24;

export type OpenPopup = (at: L.LatLng, places: Place[], total?: number) => void;
type Spot = PointFeature<{ place: Place }>;
type Cluster = ClusterFeature<{ total: number }>;

/** Shows the points, grouped where they crowd. Only those in view are in the document. Returns what removes them. */
export function addClusters(map: L.Map, places: Place[], meridian: number, openPopup: OpenPopup): () => void {
  const spots = places.flatMap((place) =>
    place.geometry.points.map((coordinates): Spot => ({
      type: "Feature",
      properties: { place },
      geometry: { type: "Point", coordinates },
    })),
  );
  const maxZoom = map.getMaxZoom();
  const index = new Supercluster<{ place: Place }, { total: number }>({
    radius: 40,
    extent: 256,
    maxZoom,
    map: ({ place }) => ({ total: place.weight ?? 1 }),
    reduce: (cluster, { total }) => void (cluster.total += total),
  }).load(spots);
  const areCounts = places[0]?.weight !== undefined;

  const expand = (id: number, total: number, at: L.LatLng): void => {
    const zoom = areCounts ? Math.min(map.getZoom() + 2, maxZoom) : index.getClusterExpansionZoom(id);
    if (zoom <= maxZoom) {
      map.setView(at, zoom);
      return map.getContainer().focus({ preventScroll: true });
    }
    // No zoom would part them.
    const leaves = index.getLeaves(id, MOST_ROWS_IN_POPUP);
    openPopup(
      at,
      leaves.map(({ properties }) => properties.place),
      total,
    );
  };

  const toMarker = ({ geometry, properties }: Spot | Cluster): L.Marker => {
    const [longitude, latitude] = geometry.coordinates as Position;
    const at = L.latLng(latitude, longitudeNear(meridian, longitude));
    if (!("cluster_id" in properties) && !areCounts)
      return marker(at, "map-point", nameOf(properties.place)).on("click", () =>
        openPopup(at, [properties.place]),
      );
    const [id, total] =
      "cluster_id" in properties ? [properties.cluster_id, properties.total] : [0, properties.place.weight!];
    const text = total.toLocaleString("en", { notation: "compact" });
    return marker(at, "map-cluster", `${total} points`, text).on("click", () => expand(id, total, at));
  };

  // Markers that stay in view are kept, so that a pan does not take the focus from one.
  let shown = new Map<unknown, L.Marker>();
  const update = (): void => {
    const view = map.getBounds().pad(0.1);
    const found = index.getClusters(
      [view.getWest(), view.getSouth(), view.getEast(), view.getNorth()],
      map.getZoom(),
    );
    const wanted = new Map<unknown, L.Marker>();
    for (const item of found) {
      const key = "cluster_id" in item.properties ? item.properties.cluster_id : item.properties;
      wanted.set(key, shown.get(key) ?? toMarker(item).addTo(map));
    }
    for (const [key, old] of shown) if (!wanted.has(key)) old.remove();
    shown = wanted;
  };
  map.on("moveend", update);
  update();
  return () => {
    map.off("moveend", update);
    for (const old of shown.values()) old.remove();
  };
}

/** A real button, which needs no image and works from the keyboard. */
export function marker(
  at: L.LatLng,
  className: string,
  label: string,
  text = "",
  dot?: { color: string; radius: number },
): L.Marker {
  const button = document.createElement("button");
  Object.assign(button, { type: "button", className, ariaLabel: label, title: label, textContent: text });
  if (dot) button.style.cssText = `--color: ${dot.color}; --radius: ${dot.radius}px`;
  const size = text ? POINT_SIZE + 2 + 3 * text.length : Math.max(POINT_SIZE, 2 * (dot?.radius ?? 0) + 2);
  return L.marker(at, {
    keyboard: false,
    zIndexOffset: -1000 * (dot?.radius ?? 0),
    icon: L.divIcon({ html: button, className: "", iconSize: [size, size] }),
  });
}
