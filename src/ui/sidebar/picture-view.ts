import { html, nothing, type TemplateResult } from "lit";
import { styleMap } from "lit/directives/style-map.js";
import { formatCount, plural } from "../../common/counts";
import type { Picture } from "../../core/facets/columns/pictures";
import { isNumber, valueText } from "../../core/formats/value-text";
import type { SqlValue } from "../../sqlite/values";
import { briefly } from "../grid/cell";
import { shortReal } from "../grid/short-number";
import { barHeights } from "./bin-selection";
import { numberText } from "./range-text";

/** A share that is neither none nor all never rounds to either. */
export function blankText({ rows, blanks }: Picture): string {
  if (blanks === 0) return "";
  if (blanks === rows) return "all blank";
  const share = (100 * blanks) / rows;
  return `${share < 1 ? "<1" : share > 99 ? ">99" : Math.round(share)}% blank`;
}

function endText(value: SqlValue): string {
  return numberText(typeof value === "number" ? shortReal(value) : valueText(value));
}

/** A few words on what it holds. */
export function factsText({ rows, blanks, distinct, extent, common, kind, strays }: Picture): string {
  if (extent) {
    const [least, most] = extent.map((end) => (isNumber(end) ? endText(end) : String(end).slice(0, 10)));
    return (
      (least === most ? least! : `${least} to ${most}`) + (strays ? ` · ${formatCount(strays)} left out` : "")
    );
  }
  if (distinct === undefined) return kind === "bytes" ? "binary" : "free text";
  if (distinct === 0) return "no values";
  if (distinct === 1 && common?.[0] && kind !== "list") return `only ${briefly(common[0].label)}`;
  return distinct === rows - blanks ? "all different" : plural(distinct, kind === "list" ? "list" : "value");
}

/** All that is known, for a tooltip. */
export function factsInFull(picture: Picture): string {
  const { rows, blanks, distinct, extent, common = [], strays, kind } = picture;
  return [
    `${plural(rows, "row")}, ${formatCount(blanks)} blank`,
    ...(distinct === undefined ? [] : [plural(distinct, "different value")]),
    ...(extent ? [`Least: ${briefly(extent[0])}`, `Greatest: ${briefly(extent[1])}`] : []),
    ...(strays ? [`Left out: ${plural(strays, "row")} with something other than a ${kind}`] : []),
    ...common.map(({ label, count }) => `${briefly(label)}: ${formatCount(count)}`),
  ].join("\n");
}

/** Bars for numbers, times and lists. For the rest, one bar shared out among the commonest values. */
export function pictureView({ rows, blanks, bins, common, kind }: Picture): unknown {
  if (rows === 0) return nothing;
  const bars = bins ?? (kind === "list" ? common?.map(({ count }) => count) : undefined);
  if (bars) {
    const { heights, cutShort } = barHeights(bars);
    const bar = (height: number, i: number): TemplateResult =>
      html`<span
        class=${i === cutShort ? "cut-short" : nothing}
        style=${styleMap({ height: height > 0 ? `max(1.5px, ${100 * height}%)` : "0" })}
      ></span>`;
    return html`<span class="small-bars ${bars.length > 24 ? "many" : ""}">${heights.map(bar)}</span>`;
  }
  const counts = common?.map(({ count }) => count) ?? [];
  const share = (count: number, className = ""): unknown =>
    count > 0
      ? html`<span class=${className} style=${styleMap({ width: `${(100 * count) / rows}%` })}></span>`
      : nothing;
  const rest = counts.reduce((left, count) => left - count, rows - blanks);
  return html`<span class="shares">${counts.map((count) => share(count))}${share(rest, "rest")}</span>`;
}
