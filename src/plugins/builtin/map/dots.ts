import * as L from "leaflet";
import { longitudeNear } from "../../../common/geometry/geometry";
import { OTHER_COLOR, PALETTE } from "../../../common/palette";
import { marker, MOST_ROWS_IN_POPUP, type OpenPopup } from "./clusters";
import type { Place } from "./places";
import { nameOf } from "./popup";

/** Up to so many are buttons, which a keyboard can reach. More are painted on a canvas. */
const MOST_BUTTONS = 300;

/** Shows every point in its own colour and size, which a cluster would hide. */
export function addDots(map: L.Map, places: Place[], meridian: number, openPopup: OpenPopup): void {
  const usualRadius = places.length > 2000 ? 3 : 5;
  const dots = places
    .flatMap((place) =>
      place.geometry.points.map(([x, y]) => ({
        place,
        at: L.latLng(y, longitudeNear(meridian, x)),
        color: place.color ?? PALETTE[0]!,
        radius: place.radius ?? usualRadius,
      })),
    )
    // The small ones go on top, and so do those that have a colour.
    .sort((a, b) => b.radius - a.radius || Number(b.color === OTHER_COLOR) - Number(a.color === OTHER_COLOR));
  const renderer = L.canvas({ tolerance: 3 });
  for (const { place, at, color, radius } of dots) {
    const open = (): void => {
      const here = dots.filter((other) => other.at.equals(at)).map((other) => other.place);
      openPopup(at, here.slice(0, MOST_ROWS_IN_POPUP), here.length);
    };
    const look = {
      renderer,
      radius,
      fillColor: color,
      fillOpacity: 0.75,
      color: "#ffffff",
      opacity: 0.6,
      weight: 0.6,
    };
    const dot =
      dots.length > MOST_BUTTONS
        ? L.circleMarker(at, { ...look, bubblingMouseEvents: false })
        : marker(at, "map-point map-dot", nameOf(place), "", { color, radius });
    dot.on("click", open).addTo(map);
  }
}
