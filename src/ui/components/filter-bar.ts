import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { Href } from "../../core/addresses/href";
import type { Chip } from "../../core/pages/chips";
import type { TablePage } from "../../core/pages/table-page";
import { filterKey, OPERATORS } from "../../core/table/operators";
import { LightElement } from "./element";
import { currentHref, link, navigate } from "../navigation";
import "./filter-bar.css";
import { formValues } from "./forms";
import { icon } from "./icons";

/** The search box, the form that adds a filter, and the chips that remove one. */
@customElement("loupe-filter-bar")
export class FilterBar extends LightElement {
  @property({ attribute: false }) page!: TablePage;
  @state() private operator = OPERATORS[0]!;

  override render(): TemplateResult {
    const { chips, search, allColumns, table } = this.page;
    const pickOperator = ({ target }: Event): void =>
      void (this.operator = OPERATORS[(target as HTMLSelectElement).selectedIndex]!);
    const columnOptions = allColumns.map((name) => html`<option value=${name}>${name}</option>`);
    return html`<form class="search" role="search" @submit=${this.search}>
        <input
          type="search"
          name="text"
          aria-label="Search ${table}"
          placeholder=${search.indexed ? "Search" : "Search the text"}
          .value=${search.text}
        />
        <button aria-label="Search">${icon("search")}</button>
      </form>
      <form class="filters" aria-label="Add a filter" @submit=${this.addFilter}>
        ${keyed(
          table,
          html`<select name="column" aria-label="Column">
            ${columnOptions}
          </select>`,
        )}
        <select aria-label="Operator" @change=${pickOperator}>
          ${OPERATORS.map(({ key, words }) => html`<option value=${key}>${words}</option>`)}
        </select>
        <input
          name="value"
          aria-label="Value"
          placeholder=${this.operator.key === "date" ? "YYYY-MM-DD" : "Value"}
          ?disabled=${this.operator.takesNoValue}
        />
        <button>Add filter</button>
      </form>
      ${
        chips.length > 0
          ? html`<ul class="chips plain-list cluster" aria-label="Filters">
              ${chips.map(chip)}
              ${search.relevanceHref ? html`<li><a href=${link(search.relevanceHref)}>Sort by relevance</a></li>` : nothing}
            </ul>`
          : nothing
      }`;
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

  private addFilter(event: Event): void {
    const { column = "", value = "1" } = formValues(event);
    this.querySelector<HTMLInputElement>("[name=value]")!.value = "";
    navigate(this.latestHref.firstPage().add(filterKey(column, this.operator.key), value));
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
