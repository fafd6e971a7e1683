import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { Href } from "../../core/addresses/href";
import type { Chip } from "../../core/pages/chips";
import type { TablePage } from "../../core/pages/table-page";
import { filterKey, OPERATORS, type Operator } from "../../core/table/operators";
import { LightElement } from "./element";
import { currentHref, link, navigate } from "../navigation";
import "./filter-bar.css";
import { kindOf, SUITABLE } from "./filter-choices";
import { formValues } from "./forms";
import { icon } from "./icons";

/** The search box, the form that adds a filter, and the chips that remove one. */
@customElement("loupe-filter-bar")
export class FilterBar extends LightElement {
  @property({ attribute: false }) page!: TablePage;
  /** False leaves only the chips, where a phone has no room for more. */
  @property({ attribute: false }) showsForms = true;
  @state() private column = "";
  @state() private operator = OPERATORS[0]!;
  /** The operators that suit the column. The others are offered after them. */
  private suitable: readonly Operator[] = OPERATORS;

  override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("page")) return;
    const [before, { href, allColumns }] = [changed.get("page"), this.page];
    const isSameTable = before && Href.parse(before.href).path === Href.parse(href).path;
    if (!isSameTable || !allColumns.includes(this.column)) this.chooseColumn(allColumns[0] ?? "");
  }

  private chooseColumn(column: string): void {
    const kind = kindOf(this.page.grid, column);
    const wasChosen = this.operator !== this.suitable[0];
    this.column = column;
    this.suitable = kind
      ? SUITABLE[kind].split(" ").map((key) => OPERATORS.find((operator) => operator.key === key)!)
      : OPERATORS;
    if (!wasChosen || !this.suitable.includes(this.operator)) this.operator = this.suitable[0]!;
  }

  private operatorOptions(): TemplateResult {
    const option = ({ key, words }: Operator): TemplateResult =>
      html`<option value=${key} ?selected=${key === this.operator.key}>${words}</option>`;
    const others = OPERATORS.filter((operator) => !this.suitable.includes(operator));
    return html`${this.suitable.map(option)}
    ${others.length > 0 ? html`<optgroup label="Others">${others.map(option)}</optgroup>` : nothing}`;
  }

  override render(): TemplateResult {
    const { chips, search, allColumns, table, href } = this.page;
    const chosen = ({ target }: Event): string => (target as HTMLSelectElement).value;
    const pickOperator = (event: Event): void =>
      void (this.operator = OPERATORS.find(({ key }) => key === chosen(event))!);
    const columnOptions = allColumns.map(
      (name) => html`<option value=${name} ?selected=${name === this.column}>${name}</option>`,
    );
    const isDated = this.operator.key === "date" || this.suitable[0]!.key === "date";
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
      <form class="filters" aria-label="Add a filter" ?hidden=${!this.showsForms} @submit=${this.addFilter}>
        ${keyed(
          Href.parse(href).path + allColumns.join(),
          html`<select aria-label="Column" @change=${(event: Event) => this.chooseColumn(chosen(event))}>
            ${columnOptions}
          </select>`,
        )}
        <select aria-label="Operator" @change=${pickOperator}>
          ${keyed(this.suitable, this.operatorOptions())}
        </select>
        <span class="filter-value">
          <input
            name="value"
            aria-label="Value"
            autocomplete="off"
            placeholder=${isDated ? "YYYY-MM-DD" : "Value"}
            ?disabled=${this.operator.takesNoValue}
            @focus=${() => void import("./value-list")}
          />
          <loupe-value-list
            .href=${href}
            .column=${this.column}
            .operator=${this.operator.key}
          ></loupe-value-list>
        </span>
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
    const { value = "1" } = formValues(event);
    this.querySelector<HTMLInputElement>("[name=value]")!.value = "";
    navigate(this.latestHref.firstPage().add(filterKey(this.column, this.operator.key), value));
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
