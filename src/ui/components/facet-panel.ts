import { html, nothing, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { ifDefined } from "lit/directives/if-defined.js";
import { styleMap } from "lit/directives/style-map.js";
import { cssClass } from "../../core/formats/css-class";
import type { Outcome } from "../../core/errors";
import type { FacetResult, FacetValue } from "../../core/facets/results";
import type { Suggestion } from "../../core/facets/suggest";
import type { FacetHeading } from "../../core/pages/table-page";
import { LightElement } from "./element";
import { link } from "../navigation";
import { formatCount } from "./text";
import { briefly } from "./cell";
import "./facet-panel.css";
import { icon } from "./icons";
import { shortfall } from "./shortfall";

const typeNote = (type: string): string =>
  type === "column" ? "" : ` (${type === "array" ? "list" : type})`;

export function countBar(label: string, count: number, greatest: number): TemplateResult {
  return html`<span class="tally-bar" style=${styleMap({ width: `${(100 * count) / greatest}%` })}></span>
    <span class="tally-label" title=${label}>${label}</span>
    <span class="tally-count">${formatCount(count)}</span>`;
}

/** A table's facets, and those that it suggests. */
@customElement("loupe-facet-panel")
export class FacetPanel extends LightElement {
  @property({ attribute: false }) facets: FacetHeading[] = [];
  /** The values so far, by facet id. */
  @property({ attribute: false }) results: ReadonlyMap<string, Outcome<FacetResult>> = new Map();
  /** The facets whose values are still those of the page before. */
  @property({ attribute: false }) stale: ReadonlySet<string> = new Set();
  /** Undefined until they are known. */
  @property({ attribute: false }) suggestions: Suggestion[] | undefined;

  override render(): TemplateResult {
    const suggestions = this.suggestions?.filter(
      ({ type, column }) => !this.facets.some(({ id }) => id === `${type}:${column}`),
    );
    const isEmpty = this.facets.length === 0 && suggestions?.length === 0;
    return html`<div class="facet-results">${this.facets.map((facet) => this.facet(facet))}</div>
      ${
        suggestions?.length
          ? html`<section class="suggested-facets">
              <h2>Suggested facets</h2>
              <div class="cluster">
                ${suggestions.map(({ column, type, href }) => html`<a class="button" href=${link(href)}>${column}${typeNote(type)}</a>`)}
              </div>
            </section>`
          : nothing
      }
      ${isEmpty ? html`<p class="soft">No facets to suggest. To count a column's values, choose Facet in its menu.</p>` : nothing}`;
  }

  private facet({ id, column, type, removeHref }: FacetHeading): TemplateResult {
    const outcome = this.results.get(id);
    const waiting = html`<p class="soft">Counting…</p>`;
    return html`<section
      class="facet-info facet-${cssClass(column)}"
      data-column=${column}
      aria-busy=${this.stale.has(id)}
    >
      <header>
        <h2>${column}<span class="soft">${typeNote(type)}</span></h2>
        ${removeHref ? html`<a class="button plain" href=${link(removeHref)} aria-label="Remove the ${column} facet">${icon("close")}</a>` : nothing}
      </header>
      ${outcome ? (outcome.value ? this.values(outcome.value) : shortfall(outcome.problem)) : waiting}
    </section>`;
  }

  private values({ values, truncated, moreHref }: FacetResult): TemplateResult {
    if (values.length === 0) return html`<p class="soft">No values</p>`;
    const item = ({ value, label, count, selected, toggleHref }: FacetValue): TemplateResult =>
      html`<li>
        <a class="tally" href=${link(toggleHref)} aria-current=${ifDefined(selected ? "true" : undefined)}>
          ${countBar(briefly(label ?? value), count, values[0]!.count)}${selected ? icon("close") : nothing}
        </a>
      </li>`;
    const more = moreHref
      ? html`<a class="more" href=${link(moreHref)}>Show more</a>`
      : html`<p class="soft">There are more values.</p>`;
    return html`<ul class="plain-list">
        ${values.map(item)}
      </ul>
      ${truncated ? more : nothing}`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-facet-panel": FacetPanel;
  }
}
