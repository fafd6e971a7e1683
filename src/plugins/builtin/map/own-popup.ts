import { html, nothing, type TemplateResult } from "lit";
import type { PluginApi, Value } from "../../public";

/** What datasette-cluster-map's `popup` column holds, as JSON. */
export type OwnPopup = Partial<Record<"title" | "description" | "image" | "alt" | "link", string>>;

export const POPUP_COLUMN = "popup";
const KEYS = ["title", "description", "image", "alt", "link"];

/** Undefined unless the value is an object with something to show. */
export function readOwnPopup(value: Value = null): OwnPopup | undefined {
  try {
    const given = Object.entries(JSON.parse(value as string) as Record<string, unknown>).filter(
      ([key, part]) => KEYS.includes(key) && (typeof part === "string" || typeof part === "number"),
    );
    return given.length > 0 ? Object.fromEntries(given.map(([key, part]) => [key, String(part)])) : undefined;
  } catch {
    return undefined;
  }
}

export function ownPopupEntry(popup: OwnPopup, loupe: PluginApi): TemplateResult {
  const { title, description, image, alt = "", link = "" } = popup;
  const href = /^\/(?![/\\])/.test(link) ? loupe.urls.link(link) : /^https?:\/\//i.test(link) && link;
  const heading = href ? html`<a href=${href} rel="noreferrer">${title ?? "More"}</a>` : title;
  return html`<div class="map-entry">
    <strong>${heading}</strong>
    ${image ? picture(image, alt, loupe) : nothing} ${description ? html`<div>${description}</div>` : nothing}
  </div>`;
}

/** An image's address can carry data away, so one on an unknown host waits for a click. */
function picture(address: string, alt: string, loupe: PluginApi): unknown {
  const inSite = address.replace(/^\/(?!\/)/, "");
  if (!URL.canParse(inSite, loupe.urls.base)) return nothing;
  const { href, host } = new URL(inSite, loupe.urls.base);
  const image = (): HTMLElement => {
    const element = Object.assign(new Image(), { referrerPolicy: "no-referrer", alt, src: href });
    element.style.cssText = "display: block; max-width: 100%; max-height: 140px";
    return element;
  };
  if (loupe.mayContact(href)) return image();
  const load = (event: Event): void => {
    // The map would take a click on a button that has gone for one outside the popup.
    event.stopPropagation();
    loupe.allowContact(href);
    (event.currentTarget as Element).replaceWith(image());
  };
  return html`<div><button type="button" @click=${load}>Load images from ${host}</button></div>`;
}
