import { html, nothing, type TemplateResult } from "lit";
import { styleMap } from "lit/directives/style-map.js";
import type { Profile } from "../../core/facets/profile";
import { formatCount, plural } from "./text";
import { briefly } from "./cell";
import "./column-profile.css";
import { countBar } from "./facet-panel";

const rounded = (value: number): string => String(Number(value.toPrecision(4)));

export function profileView({
  rows,
  nulls,
  empty,
  distinct,
  least,
  most,
  histogram,
  common,
}: Profile): TemplateResult {
  const share = (count: number): string =>
    formatCount(count) + (count > 0 ? ` (${((100 * count) / rows).toFixed(1)}%)` : "");
  const facts = [
    ["Distinct values", formatCount(distinct)],
    ["Nulls", share(nulls)],
    ...(empty > 0 ? [["Empty text", share(empty)]] : []),
    ...(least === null
      ? []
      : [
          ["Least", briefly(least)],
          ["Greatest", briefly(most)],
        ]),
  ];
  const top = common?.[0]?.count ?? 1;
  return html`<dl class="profile">
      ${facts.map(
        ([name, value]) =>
          html`<dt>${name}</dt>
            <dd title=${value!}>${value}</dd>`,
      )}
    </dl>
    ${histogram ? histogramView(histogram) : nothing}
    ${top > 1 ? common?.map(({ value, count }) => html`<div class="tally">${countBar(briefly(value), count, top)}</div>`) : nothing}`;
}

function histogramView({ from, to, counts }: NonNullable<Profile["histogram"]>): TemplateResult {
  const tallest = Math.max(...counts);
  const edge = (bin: number): string => rounded(from + ((to - from) * bin) / counts.length);
  const bar = (count: number, bin: number): TemplateResult =>
    html`<span
      style=${styleMap({ height: `${count && 4 + (96 * count) / tallest}%` })}
      title="${edge(bin)} to ${edge(bin + 1)}: ${plural(count, "row")}"
    ></span>`;
  return html`<div
    class="histogram"
    role="img"
    aria-label="Histogram from ${edge(0)} to ${edge(counts.length)}"
  >
    ${counts.map(bar)}
  </div>`;
}
