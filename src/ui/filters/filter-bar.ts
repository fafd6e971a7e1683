import { html, nothing, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { Href, type Pair } from "../../core/addresses/href";
import type { Chip } from "../../core/pages/chips";
import type { TablePage } from "../../core/pages/table-page";
import { LightElement } from "../widgets/element";
import { currentHref, link, navigate } from "../navigation";
import "./filter-bar.css";
import { formValues } from "../widgets/forms";
import { icon } from "../widgets/icons";

/** The search box, the place of the form that adds a filter, and the chips that remove one. */
@customElement("loupe-filter-bar")
export class FilterBar extends LightElement {
  @property({ attribute: false }) page!: TablePage;
  /** False leaves only the chips, where a phone has no room for more. */
  @property({ attribute: false }) showsForms = true;

  override render(): TemplateResult {
    const { chips, search, table, hints } = this.page;
    return html`<form class="search" role="search" ?hidden=${!this.showsForms} @submit=${this.search}>
        <input
          type="search"
          name="text"
          aria-label="Search ${table}"
          placeholder=${search.indexed ? "Search" : "Search the text"}
          .value=${search.text}
        />
        <button aria-label="Search">${icon("search")}</button>
      </form>
      <loupe-filter-form
        .page=${this.page}
        ?hidden=${!this.showsForms}
        @filter-add=${this.addFilter}
      ></loupe-filter-form>
      ${
        chips.length > 0
          ? html`<ul class="chips plain-list cluster" aria-label="Filters">
              ${chips.map(chip)}
              ${search.relevanceHref ? html`<li><a href=${link(search.relevanceHref)}>Sort by relevance</a></li>` : nothing}
            </ul>`
          : nothing
      }
      ${hints.map(({ text, remedy, href }) => html`<p class="filter-hint" role="status">${text} <a href=${link(href)}>${remedy}</a></p>`)}`;
  }

  /** The address bar is ahead of the page while rows load, and a quick visitor builds on what they last did. */
  private get latestHref(): Href {
    const [shown, current] = [Href.parse(this.page.href), Href.parse(currentHref())];
    return current.path === shown.path ? current : shown;
  }

  private search(event: Event): void {
    const { text = "" } = formValues(event);
    const href = this.latestHref.without("_next", "_search");
    navigate(text.trim() ? href.add("_search", text) : href.without("_relevance"));
  }

  private addFilter({ detail }: CustomEvent<Pair>): void {
    navigate(this.latestHref.firstPage().add(...detail));
  }
}

function chip({ text, removeHref }: Chip): TemplateResult {
  const remover =
    removeHref && html`<a href=${link(removeHref)} aria-label="Remove: ${text}">${icon("close")}</a>`;
  return html`<li class="chip"><span>${text}</span>${remover ?? nothing}</li>`;
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-filter-bar": FilterBar;
  }
}
