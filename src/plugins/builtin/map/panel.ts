import "leaflet/dist/leaflet.css";
import type { LatLng } from "leaflet";
import { html, nothing, render } from "lit";
import { areaFilter, areaOf } from "./area";
import { findCrowd, type Crowd } from "./crowd";
import { drawMap } from "./draw";
import { addOutlines } from "./outlines";
import { readPlaces, type MapContext, type Places } from "./places";
import { legendOf, readStyling, styleControls, type Styled } from "./style-controls";
import { offerTiles } from "./tiles";
import "./panel.css";

/** A control changes the address, which replaces the panel. The next one takes over the view and the focus. */
let handover: { path: string; id: string; center: LatLng; zoom: number } | undefined;

/** @param isInset Whether it is in a report or an embed, where it has no controls. */
export async function showMap(
  element: HTMLElement,
  plain: MapContext,
  closed: AbortSignal,
  isInset = false,
): Promise<void> {
  element.classList.add("map-panel");
  const say = (message: unknown, action: string, onClick: () => unknown): void =>
    void render(
      html`<div class="map-message">
        ${message}<button type="button" @click=${onClick}>${action}</button>
      </div>`,
      element,
    );
  const retry = (): Promise<void> => showMap(element, plain, closed, isInset);

  const cancel = new AbortController();
  say(html`<progress aria-label="Reading the rows for the map"></progress>`, "Cancel", () => cancel.abort());
  let context: MapContext;
  let styled: Styled;
  let found: Places | Crowd;
  try {
    const signal = AbortSignal.any([closed, cancel.signal]);
    styled = await readStyling(plain, signal);
    context = { ...plain, styling: styled.styling };
    const isStyled = styled.styling.color ?? styled.styling.size;
    found = (isStyled ? undefined : await findCrowd(context, signal)) ?? (await readPlaces(context, signal));
  } catch (error) {
    if (closed.aborted) return;
    const message = cancel.signal.aborted
      ? html`<p role="status">The map was cancelled.</p>`
      : html`<p role="alert">${explain(error as Error)}</p>`;
    return say(message, "Try again", retry);
  }
  if (!closed.aborted) await showPlaces(element, context, found, styled, closed, isInset);
}

function explain({ message }: Error): string {
  return /too long|time limit/.test(message)
    ? "Reading the rows took longer than the time limit. Filter them, or raise the sql_time_limit_ms setting."
    : `The rows could not be read for the map: ${message}`;
}

async function showPlaces(
  element: HTMLElement,
  context: MapContext,
  found: Places | Crowd,
  { fields, refusals }: Styled,
  closed: AbortSignal,
  isInset: boolean,
): Promise<void> {
  const { summary } = found;
  if ("places" in found && found.places.length === 0)
    return void render(html`<p class="map-message map-summary" role="status">${summary}</p>`, element);
  const { loupe, request } = context;
  const restyle = (args: URLSearchParams, id: string): void => {
    handover = { path: request.path, id, center: map.getCenter(), zoom: map.getZoom() };
    loupe.navigate(`${request.path}?${args}`);
  };
  const hasPoints = !("places" in found) || found.places.some(({ geometry }) => geometry.points.length > 0);
  render(
    html`<div class="map-canvas" role="group" aria-label="Map of the rows"></div>
      ${legendOf(context.styling)}
      ${refusals.length > 0 ? html`<p class="notice warning" role="alert">${refusals.join(" ")}${isInset ? "" : " Choose another below."}</p>` : nothing}
      ${isInset ? nothing : html`<div class="map-controls">${styleControls(context, fields, hasPoints, restyle)}</div>`}
      <div class="cluster map-footer soft">
        <p class="map-summary" role="status">${summary}</p>
        <span class="map-area"></span>
        <p class="push">
          Outlines: <a href="https://www.naturalearthdata.com/" rel="noreferrer">Natural Earth</a>
        </p>
        <p class="map-tiles"></p>
      </div>`,
    element,
  );
  const { map, meridian } = drawMap(
    element.querySelector(".map-canvas")!,
    context,
    "places" in found ? found.places : found,
    closed,
  );
  if (isInset) {
    // The wheel is for the page that the reader is going down.
    map.scrollWheelZoom.disable();
    // Paper is narrower than the screen, and must not cut places off.
    const whole = map.getBounds().pad(-0.03);
    map.on("resize", () => map.fitBounds(whole, { animate: false }));
  }
  if (handover?.path === request.path) {
    map.setView(handover.center, handover.zoom, { animate: false });
    element.querySelector<HTMLElement>(`#${handover.id}`)?.focus({ preventScroll: true });
  }
  handover = undefined;
  offerTiles(map, context, element.querySelector(".map-tiles")!);
  const isPlain = meridian === 0 && !("places" in found && found.isTurned);
  const filter =
    isInset || ("places" in found && found.hasOwnSystems) ? undefined : await areaFilter(context, isPlain);
  const button = html`<button type="button" @click=${() => filter!(areaOf(map.getBounds()))}>
    Only this area
  </button>`;
  render(filter ? button : nothing, element.querySelector<HTMLElement>(".map-area")!);
  await addOutlines(map, meridian, closed).catch(({ message }: Error) => {
    if (!closed.aborted)
      loupe.notify(`The map's country outlines did not load. ${message} Reload to try again.`, "warning");
  });
}
