import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { plural } from "../../common/counts";
import { Href } from "../../core/addresses/href";
import { between, readBounds, withBounds } from "../../core/facets/ranges/bounds";
import type { Histogram } from "../../core/facets/ranges/range-facet";
import { LightElement } from "../widgets/element";
import { link, navigate } from "../navigation";
import type { FacetLoader } from "./facet-loader";
import { barHeights, binAt, endsOf, startSweep, stretch, sweepTo, type Sweep } from "./bin-selection";
import { DragFollower } from "./drag-follower";
import "./histogram.css";
import { axisTexts, coverOf, isTimeUnit, spanText, type Cover } from "./range-text";

/** A step's counts usually come within this, and one frame then shows them with the range. */
const STEP_MS = 20;

/** Bars, each a link to its rows. Dragging across them, or Shift with the arrow keys, chooses a range. */
@customElement("loupe-histogram")
export class HistogramElement extends LightElement {
  @property({ attribute: false }) histogram!: Histogram;
  @property({ attribute: false }) column = "";
  /** The address that its links change. */
  @property({ attribute: false }) href = "";
  /** What follows a drag. */
  @property({ attribute: false }) loader!: FacetLoader;
  private sweep: Sweep | undefined;
  private drawnSweep: Sweep | undefined;
  /** The bin under the pointer, or with the focus. */
  @state() private pointed: number | undefined;
  /** The one bar that Tab stops at. */
  @state() private stop = 0;
  private cover: Cover[] = [];
  private isFiltered = false;
  private links: string[] = [];
  /** What each bar spans. A drag changes the counts many times a second, and never these. */
  private names: string[] = [];
  private drag: { listening: AbortController; box: DOMRect; follower?: DragFollower } | undefined;
  private swallowsClick = false;

  override willUpdate(changed: PropertyValues<this>): void {
    this.drawnSweep = this.sweep;
    const { bins, unit, numbers } = this.histogram;
    const before = changed.get("histogram")?.bins ?? bins;
    const hasSameBins =
      before.length === bins.length &&
      bins.every(({ from, to }, i) => from === before[i]!.from && to === before[i]!.to);
    const hasSameStyle =
      JSON.stringify(numbers) === JSON.stringify(changed.get("histogram")?.numbers ?? numbers);
    if (hasSameBins && hasSameStyle && !changed.has("href") && !changed.has("column")) return;
    const href = Href.parse(this.href);
    const bounds = readBounds(href, this.column);
    this.cover = coverOf(bins, unit, bounds);
    this.names = bins.map(({ from, to }) => spanText(from, to, unit, numbers));
    this.isFiltered = Boolean(bounds.lower ?? bounds.upper);
    this.links = bins.map(({ from, to }) => {
      const isTheRange = bounds.lower?.text === from && bounds.upper?.text === to;
      return link(withBounds(href, this.column, isTheRange ? {} : between(from, to), this.histogram));
    });
    if (!hasSameBins) [this.pointed, this.stop] = [undefined, Math.min(this.stop, bins.length - 1)];
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.endDrag()?.abandon();
  }

  override render(): TemplateResult {
    const { bins, unit } = this.histogram;
    const { heights, cutShort } = barHeights(bins.map(({ count }) => count));
    const swept = this.sweep?.hasMoved ? endsOf(this.sweep) : undefined;
    const bar = (i: number): TemplateResult => {
      const cover = swept ? (i >= swept[0] && i <= swept[1] ? "all" : "none") : this.cover[i]!;
      return html`<a
        class="bin covered-${cover} ${i === cutShort ? "cut-short" : ""}"
        href=${this.links[i]!}
        draggable="false"
        tabindex=${i === this.stop ? 0 : -1}
        aria-label="${this.names[i]!}: ${plural(bins[i]!.count, "row")}"
        aria-current=${(swept ?? this.isFiltered) && cover === "all" ? "true" : nothing}
        style="background-size: 100% ${bins[i]!.count > 0 ? `max(3px, ${(100 * heights[i]!).toFixed(1)}% + 1px)` : 0}"
      ></a>`;
    };
    const [name, rows] = this.readout(swept);
    const [start, end] = axisTexts(bins, unit, this.histogram.numbers);
    return html`<p class="readout" aria-hidden="true"><span>${name}</span><span>${rows}</span></p>
      <div
        class="bins ${bins.length > 50 ? "many" : ""}"
        role="group"
        aria-label="Histogram of ${this.column}${isTimeUnit(unit) ? ` by ${unit}` : ""}"
        aria-description="The arrow keys move. With Shift, they choose a range."
        @pointerdown=${this.press}
        @pointermove=${(event: PointerEvent) => this.drag ?? (this.pointed = this.binUnder(event))}
        @pointerleave=${() => (this.pointed = undefined)}
        @focusin=${this.noteFocus}
        @focusout=${() => (this.pointed = undefined)}
        @click=${this.onClick}
        @keydown=${this.onKey}
      >
        ${bins.map((_, i) => bar(i))}
      </div>
      <p class="axis" aria-hidden="true">
        <span>${start}</span
        ><span
          >${this.histogram.widens ? "log scale" : isTimeUnit(unit) && start.length < 10 ? `by ${unit}` : ""}</span
        ><span>${end}</span>
      </p>`;
  }

  private describe(first: number, last: number): [name: string, rows: string] {
    const { bins, unit } = this.histogram;
    const rows = bins.slice(first, last + 1).reduce((sum, { count }) => sum + count, 0);
    const name =
      first === last
        ? this.names[first]!
        : spanText(bins[first]!.from, bins[last]!.to, unit, this.histogram.numbers);
    return [name, plural(rows, "row")];
  }

  private readout(swept: [number, number] | undefined): [name: string, rows: string] {
    const { bins } = this.histogram;
    if (swept) return this.describe(...swept);
    if (this.pointed !== undefined) return this.describe(this.pointed, this.pointed);
    const tallest = bins.reduce((best, { count }, i) => (count > bins[best]!.count ? i : best), 0);
    const [name, rows] = this.describe(tallest, tallest);
    const ties = bins.filter(({ count }) => count === bins[tallest]!.count).length;
    return bins[tallest]!.count === 0
      ? ["No rows", ""]
      : [`${ties > 1 ? "Joint most" : "Most"}: ${name}`, rows];
  }

  private get bars(): HTMLElement[] {
    return [...this.querySelectorAll<HTMLElement>(".bin")];
  }

  private get box(): DOMRect {
    return this.querySelector(".bins")!.getBoundingClientRect();
  }

  private binUnder({ clientX }: PointerEvent): number {
    const { left, width } = this.drag?.box ?? this.box;
    return binAt((clientX - left) / width, this.histogram.bins.length);
  }

  private hrefOf(sweep: Sweep): string {
    const { bins } = this.histogram;
    const [first, last] = endsOf(sweep).map((bin) => bins[Math.min(bin, bins.length - 1)]!);
    return withBounds(
      Href.parse(this.href),
      this.column,
      between(first!.from, last!.to),
      this.histogram,
    ).toString();
  }

  private noteFocus({ target }: FocusEvent): void {
    this.pointed = this.stop = this.bars.indexOf(target as HTMLElement);
  }

  private press(event: PointerEvent): void {
    this.swallowsClick = false;
    if (event.button !== 0 || !event.isPrimary || event.shiftKey || this.drag) return;
    this.sweep = startSweep(this.binUnder(event));
    this.drag = { listening: new AbortController(), box: this.box };
    const options = { signal: this.drag.listening.signal };
    const release = (): void => {
      const href = this.hrefOf(this.sweep!);
      this.endDrag()?.finish(href);
    };
    addEventListener("pointermove", (move) => move.isPrimary && this.moveTo(this.binUnder(move)), options);
    addEventListener("pointerup", release, options);
    addEventListener("pointercancel", () => this.endDrag()?.finish(), options);
    addEventListener("keydown", ({ key }) => key === "Escape" && this.endDrag()?.finish(), options);
  }

  private moveTo(bin: number): void {
    const sweep = sweepTo(this.sweep!, bin);
    if (sweep === this.sweep) return;
    [this.sweep, this.swallowsClick] = [sweep, true];
    setTimeout(() => this.drawnSweep !== this.sweep && this.requestUpdate(), STEP_MS);
    const { bins } = this.histogram;
    const dragged = { column: this.column, edges: [...bins.map(({ from }) => from), bins.at(-1)!.to] };
    (this.drag!.follower ??= new DragFollower(this.loader, dragged)).step(this.hrefOf(sweep));
  }

  /** Gives its follower, if it was more than a click. */
  private endDrag(): DragFollower | undefined {
    const { drag } = this;
    drag?.listening.abort();
    if (this.sweep?.hasMoved) this.pointed = undefined;
    this.drag = this.sweep = undefined;
    this.requestUpdate();
    return drag?.follower;
  }

  private get chosen(): boolean[] {
    return this.cover.map((cover) => this.isFiltered && cover !== "none");
  }

  private onClick(event: MouseEvent): void {
    const bin = this.bars.indexOf((event.target as Element).closest(".bin")!);
    const [first, last] = [this.chosen.indexOf(true), this.chosen.lastIndexOf(true)];
    const stretches = event.shiftKey && bin >= 0 && first >= 0;
    if (event.shiftKey || (this.swallowsClick && event.detail > 0)) event.preventDefault();
    if (event.shiftKey && bin >= 0)
      navigate(
        this.hrefOf(stretches ? stretch(this.chosen, bin < first ? first : last, bin) : startSweep(bin)),
      );
  }

  private onKey(event: KeyboardEvent): void {
    const { stop, bars } = this;
    const wanted = { ArrowLeft: stop - 1, ArrowRight: stop + 1, Home: 0, End: bars.length - 1 }[event.key];
    if (wanted === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (!bars[wanted]) return;
    bars[wanted].focus();
    if (event.shiftKey) navigate(this.hrefOf(stretch(this.chosen, stop, wanted)), { replace: event.repeat });
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-histogram": HistogramElement;
  }
}
