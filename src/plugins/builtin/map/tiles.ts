import * as L from "leaflet";
import { html, nothing, render } from "lit";
import type { MapContext } from "./places";
import { readTileSource, type TileSource } from "./tile-source";

/** Tiles tell their host where the rows are, so they wait for a click unless it is allowed. `place` gets the button or the credit. */
export function offerTiles(map: L.Map, { config, loupe }: MapContext, place: HTMLElement): void {
  const source = readTileSource(config, loupe.urls.base);
  if (typeof source === "string") return void render(html`<span role="alert">${source}</span>`, place);
  const { href, host } = source.example;

  const addTiles = (): void => {
    render(credit(source), place);
    const failure = html`${credit(source)}
      <span role="status">Some tiles did not load from ${host}. Check the connection and tile_layer.</span>`;
    L.tileLayer(source.template, source.options)
      .once("tileerror", () => render(failure, place))
      .addTo(map);
  };
  const agree = (): void => {
    loupe.allowContact(href);
    addTiles();
    map.getContainer().focus({ preventScroll: true });
  };
  if (loupe.mayContact(href)) addTiles();
  else render(html`<button type="button" @click=${agree}>Load map tiles from ${host}</button>`, place);
}

function credit({ attribution, isOpenStreetMap }: TileSource): unknown {
  if (isOpenStreetMap)
    return html`©
      <a href="https://www.openstreetmap.org/copyright" rel="noreferrer">OpenStreetMap</a> contributors`;
  // Leaflet's attributions are written as HTML. A parsed document is inert, and only its text is used.
  return attribution ? new DOMParser().parseFromString(attribution, "text/html").body.textContent : nothing;
}
