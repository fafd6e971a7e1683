import { html, nothing, render, type TemplateResult } from "lit";
import { plural } from "../../../common/counts";
import { readableText } from "../../../common/stray-bytes";
import type { Value } from "../../public";
import { ownPopupEntry } from "./own-popup";
import { detailColumns, type MapContext, type Place } from "./places";

export function nameOf({ details, popup }: Place): string {
  return String(popup?.title ?? details[0] ?? "") || "Row";
}

/** The rows at one spot, of which `places` may be only the first. Every value goes in as text. */
export function popupContent(context: MapContext, places: Place[], total = places.length): HTMLElement {
  const element = document.createElement("div");
  const rest = total - places.length;
  render(
    html`${places.map((place) => entry(context, place))}
    ${rest > 0 ? html`<p class="soft">And ${plural(rest, "row")} more at this spot.</p>` : nothing}`,
    element,
  );
  return element;
}

function entry(context: MapContext, place: Place): TemplateResult {
  const { loupe, database, table } = context;
  if (place.popup) return ownPopupEntry(place.popup, loupe);
  const href =
    table !== undefined &&
    place.key.length > 0 &&
    loupe.urls.link(loupe.urls.row(database, table, place.key));
  const detail = (name: string, value: Value = null): unknown =>
    value === null || value === ""
      ? nothing
      : html`<dt class="soft">${name.replace(/^properties\./, "")}</dt>
          <dd>${readableText(String(value))}</dd>`;
  return html`<div class="map-entry">
    <strong>${href ? html`<a href=${href}>${nameOf(place)}</a>` : nameOf(place)}</strong>
    <dl>
      ${detailColumns(context).map((name, i) => (i === 0 ? nothing : detail(name, place.details[i])))}${[...new Map(place.styled)].map(([heading, value]) => (detailColumns(context).includes(heading) ? nothing : detail(heading, value)))}
    </dl>
  </div>`;
}
