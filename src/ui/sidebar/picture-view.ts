import { html, nothing, type TemplateResult } from "lit";
import { formatCount, plural } from "../../common/counts";
import { isolated } from "../../common/direction";
import { styled, type NumberStyle } from "../../common/number-style";
import type { Picture } from "../../core/facets/columns/pictures";
import { shortReal } from "../../core/formats/short-number";
import { isNumber, valueText } from "../../core/formats/value-text";
import { briefly } from "../../core/pages/cell-text";
import type { SqlValue } from "../../sqlite/values";
import { numberText, shortNumberText } from "./range-text";

/** A share that is neither none nor all never rounds to either. */
export function blankText({ rows, blanks }: Picture): string {
  if (blanks === 0) return "";
  if (blanks === rows) return "all blank";
  const share = (100 * blanks) / rows;
  return `${share < 1 ? "<1" : share > 99 ? ">99" : Math.round(share)}% blank`;
}

/** So many digits fit at each end of a range. The tooltip has the rest. */
const END_DIGITS = 5;

/** A fraction is rounded, unless the two ends would then read alike. */
function endTexts(extent: SqlValue[], style: NumberStyle | undefined): string[] {
  const rounded = (value: number): number =>
    Math.abs(value) >= 10 ** END_DIGITS ? Math.round(value) : Number(value.toPrecision(END_DIGITS));
  const mayRound = !style?.duration && rounded(Number(extent[0])) !== rounded(Number(extent[1]));
  return extent.map((end) => {
    if (!isNumber(end)) return String(end).slice(0, 10);
    return numberText(
      typeof end === "number" ? shortReal(mayRound ? rounded(end) : end) : valueText(end),
      style,
    );
  });
}

/** So many characters fit beside the share that is blank. */
const ROOM = 22;
/** From 10,000 up. */
const LARGE_NUMBER = /(?:\d{2,3}|\d[,\u202f]\d{3})(?:[,\u202f]\d{3})+(?:\.\d+)?/;

/** Ends that would be cut short are rounded, as in 618k to 353M, unless they would then read alike. */
function rangeText({ extent, inUnit, numbers }: Picture): string {
  const joined = ([least, most]: string[]): string => (least === most ? least! : `${least} to ${most}`);
  const ends = inUnit ?? endTexts(extent!, numbers);
  if (joined(ends).length <= ROOM || !extent!.every(isNumber) || numbers?.isBare || numbers?.duration)
    return joined(ends);
  // What stands around the digits is the unit.
  const short = ends.map((end) =>
    end.replace(LARGE_NUMBER, (digits) =>
      shortNumberText(String(Number(Number(digits.replace(/[^\d.]/g, "")).toPrecision(3)))),
    ),
  );
  return joined(short[0] === short[1] ? ends : short);
}

/** A few words on what it holds. */
export function factsText(picture: Picture): string {
  const { rows, blanks, distinct, extent, common, kind, strays } = picture;
  if (extent) return rangeText(picture) + (strays ? ` · ${formatCount(strays)} left out` : "");
  if (distinct === undefined) return kind === "bytes" ? "binary" : "free text";
  if (distinct === 0) return "no values";
  if (distinct === 1 && common?.[0] && kind !== "list") return `only ${isolated(briefly(common[0].label))}`;
  return distinct === rows - blanks ? "all different" : plural(distinct, kind === "list" ? "list" : "value");
}

/** All that is known, for a tooltip. */
export function factsInFull(picture: Picture): string {
  const { rows, blanks, distinct, extent, common = [], strays, kind, numbers } = picture;
  const whole = (end: SqlValue): string => (isNumber(end) ? styled(valueText(end), numbers) : briefly(end));
  return [
    `${plural(rows, "row")}, ${formatCount(blanks)} blank`,
    ...(distinct === undefined ? [] : [plural(distinct, "different value")]),
    ...(extent ? [`Least: ${whole(extent[0])}`, `Greatest: ${whole(extent[1])}`] : []),
    ...(strays ? [`Left out: ${plural(strays, "row")} with something other than a ${kind}`] : []),
    ...common.map(({ label, count }) => `${isolated(briefly(label))}: ${formatCount(count)}`),
  ].join("\n");
}

/** Bars for numbers, times and lists. For the rest, one bar shared out among the commonest values. */
export function pictureView({ rows, blanks, bins, common, kind }: Picture): unknown {
  if (rows === 0) return nothing;
  const bars = bins ?? (kind === "list" ? common?.map(({ count }) => count) : undefined);
  if (bars) {
    // No bar is cut short here, where the mark that says so would be too small to see.
    const tallest = Math.max(...bars);
    const bar = (count: number): TemplateResult =>
      html`<span style="height: ${count > 0 ? `max(1px, ${(100 * count) / tallest}%)` : 0}"></span>`;
    return html`<span class="small-bars ${bars.length > 24 ? "many" : ""}">${bars.map(bar)}</span>`;
  }
  const counts = common?.map(({ count }) => count) ?? [];
  const share = (count: number, className = ""): unknown =>
    count > 0 ? html`<span class=${className} style="width: ${(100 * count) / rows}%"></span>` : nothing;
  const rest = counts.reduce((left, count) => left - count, rows - blanks);
  return html`<span class="shares">${counts.map((count) => share(count))}${share(rest, "rest")}</span>`;
}
