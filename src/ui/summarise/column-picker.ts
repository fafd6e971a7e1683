import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import {
  AGGREGATES,
  COMPARISONS,
  isAggregate,
  isArithmetic,
  LISTED_AGGREGATES,
  type Aggregate,
  type Comparison,
} from "../../common/aggregates";
import type { Choice } from "../../core/grouping/view";
import { LightElement } from "../widgets/element";
import { showUnder } from "../widgets/popover";
import { Screen } from "../widgets/screen";
import { choiceHeading } from "./chosen";
import { sectionsOf, type Offer, type Section } from "./offers";

export interface Picking {
  title: string;
  anchor: HTMLElement;
  /** What is chosen now. */
  current: Choice[];
  /** Set where an aggregate is chosen too. */
  aggregate?: Aggregate;
  comparisons?: Comparison[];
  /** Whether the summary has rows and columns to take a share of. */
  isPivot?: boolean;
  onPick(factors: Choice[], aggregate: Aggregate, comparisons: Comparison[]): void;
}

const isPercentile = (aggregate: Aggregate | undefined): boolean => /^p\d/.test(aggregate ?? "");

const suits = (by: Comparison, aggregate: Aggregate): boolean =>
  COMPARISONS[by].takes === "numbers" || Boolean(AGGREGATES[aggregate].addsUp);

const KIND_WORDS = { number: "number", time: "time", key: "key", other: "" };

/** A menu of the columns of a table and of those that it refers to, which typing narrows. */
@customElement("loupe-column-picker")
export class ColumnPicker extends LightElement {
  @property({ attribute: false }) choices: Choice[] = [];
  /** What its own columns are listed under. */
  @property({ attribute: false }) table = "";
  @state() private picking: Picking | undefined;
  @state() private aggregate: Aggregate | undefined;
  @state() private comparisons: Comparison[] = [];
  @state() private typed = "";
  /** Whether the next column is to multiply the present one. */
  @state() private multiplies = false;
  private readonly screen = new Screen(this);

  async show(picking: Picking): Promise<void> {
    // A count has no column, so the list shows what a sum could be of.
    const aggregate = picking.aggregate === "count" ? "sum" : picking.aggregate;
    [this.picking, this.aggregate, this.typed, this.multiplies] = [picking, aggregate, "", false];
    this.comparisons = picking.comparisons ?? [];
    await this.updateComplete;
    showUnder(this.menu, picking.anchor);
    this.querySelector(".picker-list")!.scrollTop = 0;
    // A phone's keyboard would cover the list.
    if (this.screen.isWide) this.searchBox.focus();
  }

  private get menu(): HTMLElement {
    return this.querySelector("[popover]")!;
  }

  private get searchBox(): HTMLInputElement {
    return this.querySelector("input[type=text]")!;
  }

  private get sections(): Section[] {
    const { aggregate, picking } = this;
    const wanted = this.multiplies ? "numbers" : aggregate && isArithmetic(aggregate) ? "amounts" : "any";
    return picking ? sectionsOf(this.choices, this.table, this.typed, wanted) : [];
  }

  override render(): TemplateResult {
    const { sections, aggregate } = this;
    return html`<div
      class="menu column-picker"
      popover
      role="dialog"
      aria-label=${this.picking?.title ?? "Columns"}
      @keydown=${this.onKey}
    >
      ${aggregate ? [this.showAs(), this.aggregates()] : nothing}
      <input
        type="text"
        aria-label="Find a column"
        placeholder=${this.multiplies ? `${this.picking!.current[0]!.column} times…` : "Find a column"}
        autocomplete="off"
        .value=${live(this.typed)}
        @input=${({ target }: Event) => (this.typed = (target as HTMLInputElement).value)}
      />
      <div class="picker-list">
        ${sections.map(
          ({ title, offers }) =>
            html`<div role="group" aria-label=${title}>
              <p class="picker-title soft" aria-hidden="true">${title}</p>
              ${offers.map((offer) => this.item(offer))}
            </div>`,
        )}
        ${sections.length === 0 ? html`<p class="menu-note soft" role="status">No column matches.</p>` : nothing}
      </div>
    </div>`;
  }

  private showAs(): TemplateResult {
    const { current, aggregate, isPivot } = this.picking!;
    const offered = (Object.keys(COMPARISONS) as Comparison[]).filter((by) => isPivot || !/.share/.test(by));
    const choose = (by: Comparison | undefined): void => {
      this.comparisons = by ? [by] : [];
      const isWhole = aggregate === "count" || current.length > 0;
      if (isWhole && (!by || suits(by, aggregate!))) this.pick(current, aggregate);
      else if (by && !suits(by, this.aggregate!)) this.aggregate = "sum";
    };
    return html`<div class="picker-aggregates" role="group" aria-label="Show as">
      <p class="picker-title soft" aria-hidden="true">Show as</p>
      ${[undefined, ...offered].map(
        (by) =>
          html`<button
            aria-pressed=${by === this.comparisons[0]}
            title=${by ? COMPARISONS[by].help : nothing}
            @click=${() => choose(by)}
          >
            ${by ? COMPARISONS[by].words : "Value"}
          </button>`,
      )}
    </div>`;
  }

  /** Which percentile it is. */
  private percent(aggregate: Aggregate): TemplateResult {
    const set = ({ target }: Event): void => {
      const input = target as HTMLInputElement;
      const name = `p${input.valueAsNumber}`;
      if (isAggregate(name)) this.aggregate = name;
      else input.value = aggregate.slice(1);
    };
    const apply = (event: KeyboardEvent): void => {
      if (event.key !== "Enter" || this.picking!.current.length === 0) return;
      event.preventDefault();
      set(event);
      this.pick(this.picking!.current);
    };
    return html`<label class="picker-percent">
      Which percentile
      <input type="number" min="0" max="100" .value=${aggregate.slice(1)} @change=${set} @keydown=${apply} />
    </label>`;
  }

  private aggregates(): TemplateResult {
    const choose = (aggregate: Aggregate): void => {
      const { current } = this.picking!;
      this.comparisons = this.comparisons.filter((by) => suits(by, aggregate));
      if (aggregate === "count" || current.length > 0)
        this.pick(aggregate === "count" ? [] : current, aggregate);
      else this.aggregate = aggregate;
    };
    const listed = LISTED_AGGREGATES.map((name) =>
      isPercentile(name) && isPercentile(this.aggregate) ? this.aggregate! : name,
    );
    const times = html`<button
      aria-pressed=${this.multiplies}
      @click=${() => (this.multiplies = !this.multiplies)}
    >
      Multiply
    </button>`;
    return html`<div class="picker-aggregates" role="group" aria-label="Figure">
      <p class="picker-title soft" aria-hidden="true">Figure</p>
      ${listed.map(
        (name) =>
          html`<button aria-pressed=${name === this.aggregate} @click=${() => choose(name)}>
            ${AGGREGATES[name].words}
          </button>`,
      )}
      ${this.picking!.current.length > 0 ? times : nothing}
      ${isPercentile(this.aggregate) ? this.percent(this.aggregate!) : nothing}
    </div>`;
  }

  private item({ text, factors }: Offer): TemplateResult {
    const names = (choices: Choice[]): string => choices.map(({ name }) => name).join();
    return html`<button
      class="menu-item"
      aria-label=${factors.map(choiceHeading).join(" × ") || "No name"}
      aria-current=${names(factors) === names(this.picking!.current) ? "true" : nothing}
      @click=${() => this.take(factors)}
    >
      <span>${text}</span><span class="picker-kind soft" data-kind=${KIND_WORDS[factors[0]!.kind]}></span>
    </button>`;
  }

  private take(factors: Choice[]): void {
    this.pick(this.multiplies ? [this.picking!.current[0]!, ...factors] : factors);
  }

  private pick(factors: Choice[], aggregate = this.aggregate ?? "count"): void {
    this.menu.hidePopover();
    this.picking!.anchor.focus();
    this.picking!.onPick(factors, aggregate, this.comparisons);
  }

  /** The arrows go from the search box through the list, and Enter in the box takes the best match. */
  private onKey(event: KeyboardEvent): void {
    const box = this.searchBox;
    // The arrows step a number.
    if (event.target instanceof HTMLInputElement && event.target !== box) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      const stops = [box, ...this.querySelectorAll<HTMLElement>(".menu-item")];
      stops.at((stops.indexOf(event.target as HTMLElement) + step) % stops.length)?.focus();
    } else if (event.key === "Enter" && event.target === box && !event.isComposing) {
      const offers = this.sections.flatMap((section) => section.offers);
      const best =
        offers.find(({ text }) => text.toLowerCase() === this.typed.trim().toLowerCase()) ?? offers[0];
      if (best) this.take(best.factors);
    } else return;
    event.preventDefault();
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-column-picker": ColumnPicker;
  }
}
