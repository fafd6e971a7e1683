import { html, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { Href } from "../../core/addresses/href";
import type { TablePage } from "../../core/pages/table-page";
import { filterKey } from "../../core/table/filter-pairs";
import { OPERATORS, type Operator } from "../../core/table/operators";
import { meantFilter } from "../../core/times/meant-filter";
import { session } from "../session/session";
import { LightElement } from "../widgets/element";
import { meantValue, offerFor, operatorsOf, type Offer } from "./filter-choices";
import "./filter-form.css";
import { formValues } from "../widgets/forms";
import { columnKinds, type Kinds } from "./column-kinds";

/** Makes a filter from a column, an operator and a value. Fires `filter-add` with its argument. */
@customElement("loupe-filter-form")
export class FilterForm extends LightElement {
  @property({ attribute: false }) page!: TablePage;
  @state() private column = "";
  @state() private operator = OPERATORS[0]!;
  private offer: Offer = "text";
  private kinds: Kinds = new Map();
  /** One that was picked for the filter being made stays when the column changes, if it applies there too. */
  private isOperatorPicked = false;

  override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("page")) return;
    const [before, { href, allColumns }] = [changed.get("page"), this.page];
    const isSameTable = before && Href.parse(before.href).path === Href.parse(href).path;
    if (!isSameTable) this.kinds = new Map();
    if (!isSameTable || !allColumns.includes(this.column)) this.chooseColumn(this.columns[0] ?? "");
  }

  /** The rows' own numbers are seldom what is filtered, so they come last. */
  private get columns(): string[] {
    const { allColumns, rowid } = this.page;
    return [...allColumns].sort((a, b) => Number(a === rowid) - Number(b === rowid));
  }

  /** Not before the form is used, since the rows and their counts come first. */
  private async learnKinds(): Promise<void> {
    const kinds = await columnKinds(this.page);
    if (kinds === this.kinds) return;
    this.kinds = kinds;
    this.chooseColumn(this.column);
    this.requestUpdate();
  }

  private chooseColumn(column: string): void {
    const { kind, role } = this.kinds.get(column) ?? {};
    this.column = column;
    this.offer = offerFor(this.page, column, kind, role === "code");
    const offered = operatorsOf(this.offer);
    this.isOperatorPicked &&= offered.includes(this.operator);
    if (!this.isOperatorPicked) this.operator = offered[0]!;
  }

  private operatorOptions(): TemplateResult[] {
    const option = ({ key, words, timeWords = words }: Operator): TemplateResult =>
      html`<option value=${key} ?selected=${key === this.operator.key}>
        ${this.offer === "time" ? timeWords : words}
      </option>`;
    return operatorsOf(this.offer).map(option);
  }

  override render(): TemplateResult {
    const { allColumns, href, fields } = this.page;
    const chosen = ({ target }: Event): string => (target as HTMLSelectElement).value;
    const pickOperator = (event: Event): void => {
      this.operator = OPERATORS.find(({ key }) => key === chosen(event))!;
      this.isOperatorPicked = true;
    };
    const columnOptions = this.columns.map(
      (name) =>
        html`<option value=${name} ?selected=${name === this.column}>
          ${fields.find((field) => field.name === name)?.heading ?? name}
        </option>`,
    );
    return html`<form
      class="filters"
      aria-label="Add a filter"
      @submit=${this.addFilter}
      @pointerenter=${this.learnKinds}
      @focusin=${this.learnKinds}
      @change=${this.learnKinds}
    >
      ${keyed(
        Href.parse(href).path + allColumns.join(),
        html`<select aria-label="Column" @change=${(event: Event) => this.chooseColumn(chosen(event))}>
          ${columnOptions}
        </select>`,
      )}
      <select aria-label="Operator" @change=${pickOperator}>
        ${keyed(`${this.offer} ${this.column}`, this.operatorOptions())}
      </select>
      <span class="filter-value">
        <input
          name="value"
          aria-label="Value"
          autocomplete="off"
          placeholder=${this.offer === "time" ? "YYYY-MM-DD" : (this.operator.example ?? "Value")}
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
    </form>`;
  }

  private async addFilter(event: Event): Promise<void> {
    const { value = "1" } = formValues(event);
    this.querySelector<HTMLInputElement>("[name=value]")!.value = "";
    const { column } = this;
    const picked = this.isOperatorPicked ? this.operator : undefined;
    this.isOperatorPicked = false;
    await this.learnKinds();
    const [{ key }, sampled] = [picked ?? this.operator, this.kinds.get(column)?.clock];
    const clock =
      sampled && ((await session.dispatcher?.ask("clock", this.page.href, {}, column))?.value ?? sampled);
    const detail = clock
      ? meantFilter(column, key, value, clock)
      : [filterKey(column, key), meantValue(value, key, this.kinds.get(column))];
    this.dispatchEvent(new CustomEvent("filter-add", { detail }));
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-filter-form": FilterForm;
  }
}
