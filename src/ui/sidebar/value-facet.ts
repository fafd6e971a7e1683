import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { NO_VALUE } from "../../common/no-value";
import { Href } from "../../core/addresses/href";
import type { Outcome } from "../../core/errors";
import { Choices } from "../../core/facets/choices";
import type { CountedValue, ValueCounts } from "../../core/facets/compared";
import { briefly } from "../../core/pages/cell-text";
import { valueKey, type SqlValue } from "../../sqlite/values";
import { LatestWork, LightElement } from "../widgets/element";
import { shortfallText } from "../widgets/shortfall";
import { link } from "../navigation";
import type { FacetLoader } from "./facet-loader";
import { session } from "../session/session";
import { NewestOnly } from "./newest-only";
import { tallyLine, type TallyLine } from "./tally";

/** More values than this no longer fit without scrolling. */
const FEW_VALUES = 10;

type Found = Pick<ValueCounts, "values" | "truncated">;
type Links = Pick<TallyLine, "state" | "href" | "leaveOutHref">;

/** A column's values with their counts. Several can be chosen or left out, and a long list can be searched. */
@customElement("loupe-value-facet")
export class ValueFacet extends LightElement {
  @property({ attribute: false }) counts!: ValueCounts;
  @property({ attribute: false }) facetId = "";
  /** The address that its links change. */
  @property({ attribute: false }) href = "";
  @property({ attribute: false }) loader!: FacetLoader;
  @state() private sought = "";
  /** With what it answers, so that it can be told from what is wanted now. */
  @state() private found: { counts: ValueCounts; sought: string; outcome: Outcome<Found> } | undefined;
  private choices!: Choices;
  /** By value. A drag changes the counts many times a second, and the links seldom. */
  private links = new Map<string, Links>();
  private readonly searches = new NewestOnly();
  private readonly work = new LatestWork(this);

  override willUpdate(changed: PropertyValues<this>): void {
    const { choosable } = this.counts;
    const before = changed.has("counts") ? changed.get("counts")?.choosable : choosable;
    if (changed.has("href") || JSON.stringify(before) !== JSON.stringify(choosable))
      [this.choices, this.links] = [new Choices(Href.parse(this.href), choosable), new Map<string, Links>()];
    if (changed.has("counts")) this.search(this.sought);
  }

  private search(sought: string): void {
    const { counts, facetId, loader } = this;
    this.sought = sought;
    if (!sought) return void (this.found = undefined);
    const href = loader.rowsAt(loader.draggedTo ?? this.href);
    void this.searches.run(async () => {
      const outcome = await session.dispatcher?.ask(
        "searchFacet",
        href,
        { signal: this.work.begin() },
        facetId,
        sought,
      );
      if (outcome && this.sought) this.found = { counts, sought, outcome };
    });
  }

  override render(): TemplateResult {
    const { counts, sought, found, choices } = this;
    const { nulls, largerSize, choosable } = counts;
    const problem = found?.outcome.problem;
    const { values, truncated } = problem
      ? { values: [], truncated: false }
      : (found?.outcome.value ?? counts);
    const greatest = values.reduce((most, { count }) => Math.max(most, count), 0);
    const line = ({ value, label, count }: CountedValue): TemplateResult =>
      tallyLine({
        label: value === null ? NO_VALUE : briefly(label),
        count,
        greatest,
        ...this.linksOf(value),
      });
    const isSearching = sought !== "" && (found?.sought !== sought || found.counts !== counts);
    const more = sought
      ? html`<span class="soft">Type more to find the rest</span>`
      : largerSize
        ? html`<a class="more" href=${link(Href.parse(this.href).set("_facet_size", String(largerSize)))}
            >Show more</a
          >`
        : html`<span class="soft">There are more values</span>`;
    const note = problem
      ? shortfallText(problem)
      : values.length > 0
        ? ""
        : found
          ? "No value matches"
          : "No values";
    return html`<input
        type="text"
        class="facet-search"
        aria-label="Find in ${choosable.column}"
        placeholder="Find"
        autocomplete="off"
        ?hidden=${!sought && !counts.truncated && counts.values.length <= FEW_VALUES}
        @input=${({ target }: InputEvent) => this.search((target as HTMLInputElement).value.trim())}
      />
      <ul class="plain-list tallies" aria-busy=${isSearching}>
        ${values.map((one) => html`<li class="tally-line">${line(one)}</li>`)}
      </ul>
      <p class="facet-note" role="status" ?hidden=${!note}>${note}</p>
      ${!sought && (nulls > 0 || choices.nulls === "chosen") ? html`<div class="tally-line no-value">${line({ value: null, label: null, count: nulls })}</div>` : nothing}
      <div class="facet-actions">
        ${truncated ? more : nothing}
        ${choices.isEmpty ? nothing : html`<a href=${link(choices.cleared())} aria-label="Clear ${choosable.column}">Clear</a>`}
      </div>`;
  }

  private linksOf(value: SqlValue): Links {
    const { choices, links } = this;
    const key = valueKey(value);
    if (!links.has(key)) {
      const without = choices.leavingOut(value);
      links.set(key, {
        state: choices.stateOf(value),
        href: link(choices.toggled(value)),
        leaveOutHref: without && link(without),
      });
    }
    return links.get(key)!;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-value-facet": ValueFacet;
  }
}
