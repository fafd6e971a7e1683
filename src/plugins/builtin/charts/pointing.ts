import { html, nothing, render, type TemplateResult } from "lit";
import { NO_VALUE } from "../../../common/no-value";
import { exactly, PERCENT, rounded } from "../../../common/notation";
import type { Filter } from "../../public";
import type { Chart, Datum, Spot } from "./chart";
import type { DrawnPane } from "./draw";
import { shape } from "./text";

/** With more marks than this, they are too small to aim at, and their links would slow the page. */
const MOST_LINKS = 600;
const KEYS: Record<string, number> = {
  ArrowRight: 1,
  ArrowDown: 1,
  ArrowLeft: -1,
  ArrowUp: -1,
  Home: -Infinity,
  End: Infinity,
};

/** Where a click on a mark leads, given the filters that find its rows. */
type LinkTo = (filters: Filter[]) => string;

export interface Links {
  /** Without it, no mark is a link. */
  linkTo?: LinkTo;
  /** Whether a mark is the one that was clicked. The others are then faded. */
  isChosen?: (filters: Filter[]) => boolean;
}

/** A pane in which the pointer, a finger and the arrow keys each bring up a mark's exact values. */
export function pointable(
  chart: Chart,
  { svg, spots: findSpots }: DrawnPane,
  { linkTo, isChosen }: Links,
): HTMLElement {
  const spots = findSpots();
  const pane = Object.assign(document.createElement("div"), { className: "chart-pane" });
  const tip = Object.assign(document.createElement("div"), { className: "chart-tip" });
  tip.setAttribute("aria-live", "polite");
  const highlight = shape("rect", { class: "chart-highlight", rx: chart.type.draws === "rows" ? 6 : 0 });
  const links = spots.map((spot) =>
    linkTo && spots.length <= MOST_LINKS ? linkOver(spot, linkTo) : undefined,
  );
  const chosen = links.find((link, i) => link && isChosen?.(spots[i]!.filters!));
  chosen?.setAttribute("aria-current", "true");
  svg.append(highlight, ...links.filter((link) => link !== undefined));
  // One stop for Tab, from which the arrow keys go on.
  const stop = chosen ?? links.find(Boolean) ?? svg;
  stop.setAttribute("tabindex", "0");
  svg.setAttribute("role", stop === svg ? "img" : "group");
  svg.setAttribute("aria-label", chart.title);
  pane.append(svg, tip);

  let current = -1;
  const show = (index: number, pointerX?: number): void => {
    const spot = spots[index];
    if (index !== current) render(spot ? tipOf(chart, spot) : nothing, tip);
    current = index;
    pane.classList.toggle("is-pointed", spot !== undefined);
    if (!spot) return;
    for (const [name, value] of Object.entries(spot.box)) highlight.setAttribute(name, String(value));
    placeTip(tip, spot, pane, pointerX);
  };
  const point = ({ clientX, clientY }: PointerEvent): void => {
    const { left, top } = svg.getBoundingClientRect();
    show(nearest(spots, clientX - left, clientY - top), clientX - left);
  };

  let isFirstTouch = false;
  svg.addEventListener("pointermove", point);
  svg.addEventListener("pointerdown", (event) => {
    const before = current;
    point(event);
    isFirstTouch = event.pointerType === "touch" && current !== before;
  });
  // A finger cannot hover, so its first tap shows the values and its second follows the link.
  svg.addEventListener("click", (event) => {
    if (isFirstTouch) event.preventDefault();
    isFirstTouch = false;
  });
  svg.addEventListener("pointerleave", ({ pointerType }) => pointerType !== "touch" && show(-1));
  // On the pane, since an SVG that listens for focus becomes a stop for Tab itself.
  pane.addEventListener("focusin", ({ target }) => {
    if (current < 0 || target !== svg) show(Math.max(links.indexOf(target as SVGElement), 0));
  });
  pane.addEventListener("focusout", ({ relatedTarget }) => !svg.contains(relatedTarget as Node) && show(-1));
  pane.addEventListener("keydown", (event) => {
    if (event.key === "Escape") return show(-1);
    if (!Object.hasOwn(KEYS, event.key) || event.altKey || event.metaKey) return;
    event.preventDefault();
    const isByRow = chart.type.series === "rows" && /Up|Down/.test(event.key);
    const inColumn = spots.flatMap(({ place }, i) =>
      !isByRow || place === spots[current]?.place ? [i] : [],
    );
    const next =
      inColumn[Math.max(0, Math.min(inColumn.length - 1, inColumn.indexOf(current) + KEYS[event.key]!))] ?? 0;
    links[next]?.focus();
    show(next);
  });
  return pane;
}

function linkOver({ box, filters, description }: Spot, linkTo: LinkTo): SVGElement | undefined {
  if (!filters) return undefined;
  const link = shape("a", {
    href: linkTo(filters),
    tabindex: -1,
    "aria-label": `Only rows where ${description}`,
  });
  link.append(shape("rect", box));
  return link;
}

function nearest(spots: Spot[], x: number, y: number): number {
  const beyond = (at: number, start: number, length: number): number =>
    Math.max(start - at, at - start - length, 0);
  let [found, least] = [-1, Infinity];
  spots.forEach(({ box }, i) => {
    const outside = Math.hypot(beyond(x, box.x, box.width), beyond(y, box.y, box.height));
    // Of dots that overlap, the one whose middle is closest.
    const distance = outside + Math.hypot(x - box.x - box.width / 2, y - box.y - box.height / 2) / 1e4;
    if (distance < least) [found, least] = [i, distance];
  });
  return found;
}

/** Beside a tall spot, and under a wide one, but always within the chart's width. */
function placeTip(tip: HTMLElement, { box }: Spot, pane: HTMLElement, pointerX?: number): void {
  const [width, room] = [tip.offsetWidth, pane.clientWidth];
  const isTall = box.height > 100;
  const [right, left] = [box.x + box.width + 8, box.x - width - 8];
  const x = isTall ? (right + width <= room ? right : left) : (pointerX ?? box.x + box.width / 2) - width / 2;
  const below = box.y + box.height + 6;
  const fitsBelow = below + tip.offsetHeight <= pane.clientHeight || box.y < tip.offsetHeight;
  tip.style.left = `${Math.max(0, Math.min(x, room - width))}px`;
  tip.style.top = `${isTall ? box.y : fitsBelow ? below : box.y - tip.offsetHeight - 6}px`;
}

function tipOf({ x, type, stack, seriesHeading }: Chart, { place, data }: Spot): TemplateResult {
  const known = data.filter(({ value }) => !Number.isNaN(value));
  const size = known.reduce((sum, { value }) => sum + Math.abs(value), 0);
  const total = known.reduce((sum, { value }) => sum + value, 0);
  const isOneOfMany = type.series === "rows" || type.draws === "rows";
  const line = ({ series, figure, value }: Datum): TemplateResult =>
    html`<tr>
      <td>
        ${series.label && !isOneOfMany ? html`<span class="chart-swatch" style="background: ${series.color}"></span>${series.label}` : figure.heading}
      </td>
      <td>${exactly(value, figure.notation)}</td>
      ${stack === "percent" && size > 0 ? html`<td>${rounded(value / size, { ...PERCENT, decimals: 1 })}</td>` : nothing}
    </tr>`;
  const heading = [type.draws === "rows" ? `${x.heading}: ${place.label}` : place.label];
  if (isOneOfMany && seriesHeading) heading.unshift(data[0]!.series.label);
  return html`<strong>${heading.join(" · ")}</strong>
    ${known.length === 0 ? html`<p>${place.isEmpty ? "No rows" : NO_VALUE}</p>` : nothing}
    <table role="presentation">
      ${known.map(line)}
      ${
        stack !== "off" && known.length > 1
          ? html`<tr>
              <td>Total</td>
              <td>${exactly(total, known[0]!.figure.notation)}</td>
            </tr>`
          : nothing
      }
    </table>`;
}
