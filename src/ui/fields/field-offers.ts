import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { foldText } from "../../common/fold-text";
import { Href } from "../../core/addresses/href";
import { withAdded } from "../../core/fields/address";
import type { Choice } from "../../core/fields/choices";
import type { TablePage } from "../../core/pages/table-page";
import { LatestWork, LightElement } from "../widgets/element";
import { formValues } from "../widgets/forms";
import "./fields.css";
import { offersFor, type FieldOffer } from "./offers";
import { loadChoices, showAdded } from "./page-fields";

/** A longer list can be searched. */
const MOST_AT_A_GLANCE = 14;

/** The columns that can be made from one column, each with a click. Fires `field-added`. */
@customElement("loupe-field-offers")
export class FieldOffers extends LightElement {
  @property({ attribute: false }) page!: TablePage;
  @property({ attribute: false }) column = "";
  /** They are loaded, unless they are given. */
  @property({ attribute: false }) choices: Choice[] | undefined;
  @state() private sought = "";
  private readonly work = new LatestWork(this);

  override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has("column")) this.sought = "";
    if (!this.hasUpdated && !this.choices)
      void loadChoices(this.page, this.work.begin()).then((choices) => (this.choices = choices));
  }

  override render(): TemplateResult {
    const { page, column, choices } = this;
    if (!choices) return html`<p class="menu-note soft" role="status">Looking at its values…</p>`;
    const all = offersFor(column, choices, page.takesFormulas).filter(
      ({ name }) => !page.grid.columns.some((shown) => shown.name === name),
    );
    const words = foldText(this.sought).split(/\s+/);
    const found = all.filter((offer) => words.every((word) => foldText(offer.words).includes(word)));
    const search = html`<input
      type="text"
      aria-label="Find a column to add"
      placeholder="Find a column"
      autocomplete="off"
      .value=${this.sought}
      @input=${({ target }: Event) => (this.sought = (target as HTMLInputElement).value)}
    />`;
    const takesBands = choices.some(({ name, kind }) => name === column && kind === "number");
    return html`${all.length > MOST_AT_A_GLANCE ? search : nothing}
    ${found.map((offer) => html`<button type="button" class="menu-item" @click=${() => this.add(offer)}>${offer.words}</button>`)}
    ${takesBands ? this.bandForm() : found.length === 0 ? html`<p class="menu-note soft" role="status">Nothing ready-made fits.</p>` : nothing}`;
  }

  private bandForm(): TemplateResult {
    const add = (event: Event): void =>
      this.add({ name: `${this.column}:by${Number(formValues(event).width)}` });
    return html`<form class="band-form" @submit=${add}>
      <label>Bands of <input name="width" type="number" min="1e-9" step="any" required /></label>
      <button aria-label="Add the bands">Add</button>
    </form>`;
  }

  private add({ name, formula }: Omit<FieldOffer, "words">): void {
    showAdded(withAdded(Href.parse(this.page.href), name, formula), name);
    this.dispatchEvent(new Event("field-added"));
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-field-offers": FieldOffers;
  }
}
