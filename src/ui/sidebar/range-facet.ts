import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { plural } from "../../common/counts";
import { timeOf } from "../../common/iso-dates";
import { NO_VALUE } from "../../common/no-value";
import { styled } from "../../common/number-style";
import { Href } from "../../core/addresses/href";
import { between, readBounds, withBounds, type Bound, type Bounds } from "../../core/facets/ranges/bounds";
import type { Histogram, RangeCounts } from "../../core/facets/ranges/range-facet";
import { filterKey } from "../../core/table/filter-pairs";
import { meantFilter } from "../../core/times/meant-filter";
import { LightElement } from "../widgets/element";
import { link, navigate } from "../navigation";
import type { FacetLoader } from "./facet-loader";
import "./histogram";
import { coverOf, spanText, typedBound } from "./range-text";
import { tallyLine } from "./tally";

const WORDS: Record<Bound["operator"], [number: string, time: string]> = {
  gte: ["At least", "From"],
  gt: ["More than", "After"],
  lt: ["Less than", "Before"],
  lte: ["At most", "Until"],
};

/** A column's histogram, a closer one of the chosen range, and that range as something to type. */
@customElement("loupe-range-facet")
export class RangeFacet extends LightElement {
  @property({ attribute: false }) counts!: RangeCounts;
  @property({ attribute: false }) column = "";
  /** The address that its links change. */
  @property({ attribute: false }) href = "";
  @property({ attribute: false }) loader!: FacetLoader;
  @state() private isListed = false;
  @state() private mistake = "";
  private detail: Histogram | undefined;

  override willUpdate(changed: PropertyValues<this>): void {
    // A drag's steps come without it, and it may be what is being dragged.
    if (changed.has("counts") && this.loader.draggedTo === undefined) this.detail = this.counts.detail;
    if (changed.has("href")) this.mistake = "";
  }

  override render(): TemplateResult {
    const { whole, others, setAside, style } = this.counts;
    const href = Href.parse(this.href);
    const bounds = readBounds(href, this.column);
    const cleared = withBounds(href, this.column, {});
    const isBehind = this.detail !== this.counts.detail;
    return html`${whole ? this.histogram(whole) : html`<p class="facet-note">No values</p>`}
      ${whole ? this.form(bounds) : nothing}
      <p class="facet-note mistake" role="alert" ?hidden=${!this.mistake}>${this.mistake}</p>
      ${
        this.detail
          ? html`<div class="closer ${isBehind ? "behind" : ""}">
              <p class="facet-note">A closer look</p>
              ${this.histogram(this.detail)}
            </div>`
          : nothing
      }
      ${this.nullLine(href, cleared)}
      ${others > 0 ? html`<p class="facet-note">${plural(others, "row holds", "rows hold")} something other than a ${style ? "time" : "number"}.</p>` : nothing}
      ${setAside > 0 ? html`<p class="facet-note">${plural(setAside, "row")} with no value held something other than a ${style ? "time" : "number"} in the file.</p>` : nothing}
      <div class="facet-actions">
        ${whole ? html`<button class="as-link" aria-expanded=${this.isListed} @click=${() => (this.isListed = !this.isListed)}>List the counts</button>` : nothing}
        ${cleared.pairs.length < href.firstPage().pairs.length ? html`<a href=${link(cleared)} aria-label="Clear ${this.column}">Clear</a>` : nothing}
      </div>
      ${whole && this.isListed ? this.list(whole, href, bounds) : nothing}`;
  }

  private histogram(histogram: Histogram): TemplateResult {
    return html`<loupe-histogram
      .histogram=${histogram}
      .column=${this.column}
      .href=${this.href}
      .loader=${this.loader}
    ></loupe-histogram>`;
  }

  /** A duration is shown as it would be typed. Any other bound stays as the address has it. */
  private asTyped(text = ""): string {
    const { duration } = this.counts.whole?.numbers ?? {};
    return duration && text ? styled(text, { duration }) : text;
  }

  private form({ lower, upper }: Bounds): TemplateResult {
    const { style } = this.counts;
    const field = (name: string, operator: Bound["operator"], text = ""): TemplateResult =>
      html`<label>
        ${WORDS[operator][style ? 1 : 0]}
        <input
          name=${name}
          autocomplete="off"
          placeholder=${style ? "YYYY-MM-DD" : ""}
          .value=${this.asTyped(text)}
        />
      </label>`;
    return html`<form class="range-form" aria-label="Range of ${this.column}" @submit=${this.apply}>
      ${field("lower", lower?.operator ?? "gte", lower?.text)}
      ${field("upper", upper?.operator ?? "lt", upper?.text)}
      <button>Set</button>
    </form>`;
  }

  private apply(event: SubmitEvent): void {
    event.preventDefault();
    const { style } = this.counts;
    const href = Href.parse(this.href);
    const before = readBounds(href, this.column);
    const bounds: Bounds = {};
    for (const [end, usual] of [
      ["lower", "gte"],
      ["upper", "lt"],
    ] as const) {
      const input = this.querySelector<HTMLInputElement>(`[name=${end}]`)!;
      const typed = input.value.trim();
      if (!typed) continue;
      const text =
        typed === this.asTyped(before[end]?.text)
          ? before[end]!.text
          : typedBound(typed, style, this.counts.whole?.numbers?.duration);
      if (text === undefined) {
        this.mistake = `“${typed}” is not a ${style ? "date such as 2024, 2024-03-09 or 2024-03-09 14:30" : "number such as 1500, 2.5 or 10k"}.`;
        return input.focus();
      }
      const operator = before[end]?.operator ?? usual;
      bounds[end] = { operator, text };
      // "Until" a day has all of it, and "after" it has none.
      const [key, meant] =
        style && operator !== usual
          ? meantFilter(this.column, operator, typed, {
              ...style,
              hasTimeOfDay: style.finest === "second",
              misleadsDate: false,
            })
          : [];
      if (key === filterKey(this.column, usual)) bounds[end] = { operator: usual, text: meant! };
      input.value = this.asTyped(bounds[end].text);
    }
    const [low = NaN, high = NaN] = [bounds.lower, bounds.upper].map(
      (bound) => bound && (style ? timeOf : Number)(bound.text),
    );
    const isEmpty =
      low > high || (bounds.upper?.operator === "lt" && bounds.lower?.text === bounds.upper.text);
    this.mistake = isEmpty
      ? `The second ${style ? "date must be later" : "number must be greater"} than the first.`
      : "";
    if (!isEmpty) navigate(withBounds(href, this.column, bounds, this.counts.whole));
  }

  private nullLine(href: Href, cleared: Href): unknown {
    const { nulls, whole } = this.counts;
    const [only, out] = ["isnull", "notnull"].map((operator) => filterKey(this.column, operator)) as [
      string,
      string,
    ];
    const state =
      href.get(only) !== undefined ? "chosen" : href.get(out) !== undefined ? "left out" : undefined;
    if (nulls === 0 && !state) return nothing;
    return html`<div class="tally-line no-value">
      ${tallyLine({
        label: NO_VALUE,
        count: nulls,
        greatest: (whole?.bins ?? []).reduce((sum, { count }) => sum + count, nulls),
        state,
        href: link(state ? href.firstPage().without(only, out) : cleared.add(only, "1")),
        leaveOutHref: link(href.firstPage().without(only).add(out, "1")),
      })}
    </div>`;
  }

  /** The same bins in words, where a click adds one to the range or, at its end, takes it off. */
  private list({ bins, unit }: Histogram, href: Href, bounds: Bounds): TemplateResult {
    const chosen = coverOf(bins, unit, bounds).map(
      (cover) => Boolean(bounds.lower ?? bounds.upper) && cover === "all",
    );
    const [first, last] = [chosen.indexOf(true), chosen.lastIndexOf(true)];
    const greatest = Math.max(...bins.map(({ count }) => count));
    const run = (from: number, to: number): Bounds =>
      from > to ? {} : between(bins[from]!.from, bins[to]!.to);
    const toggled = (i: number): Bounds => {
      if (!chosen[i]) return first < 0 ? run(i, i) : run(Math.min(first, i), Math.max(last, i));
      return i === first ? run(i + 1, last) : run(first, i - 1);
    };
    return html`<ul class="plain-list tallies">
      ${bins.map(({ from, to, count }, i) =>
        count === 0 && !chosen[i]
          ? nothing
          : html`<li class="tally-line">
              ${tallyLine({
                label: spanText(from, to, unit, this.counts.whole?.numbers),
                count,
                greatest,
                state: chosen[i] ? "chosen" : undefined,
                href: link(withBounds(href, this.column, toggled(i), this.counts.whole)),
              })}
            </li>`,
      )}
    </ul>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-range-facet": RangeFacet;
  }
}
