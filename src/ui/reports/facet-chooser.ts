import { html, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { Href } from "../../core/addresses/href";
import type { Choice } from "../../core/fields/choices";
import { bareRows } from "../../core/grouping/asked";
import { session } from "../session/session";
import { LatestWork, LightElement } from "../widgets/element";
import { icon } from "../widgets/icons";

/** Chooses a report's `facets` among its views' fields. Fires `facets-change` with the new list. */
@customElement("loupe-facet-chooser")
export class FacetChooser extends LightElement {
  @property({ attribute: false }) facets: string[] = [];
  @property({ attribute: false, hasChanged: (a, b) => String(a) !== String(b) }) addresses: string[] = [];
  /** Each field in words, by its name. */
  @state() private offered = new Map<string, string>();
  private readonly work = new LatestWork(this);

  override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has("addresses")) void this.load();
  }

  private async load(): Promise<void> {
    const signal = this.work.begin();
    const dispatcher = await session.whenOpen();
    const tables = this.addresses.map((address) =>
      bareRows(Href.parse(address))
        .keeping(([key]) => key === "_add")
        .toString(),
    );
    const choices: Choice[] = [];
    for (const table of new Set(tables))
      choices.push(...((await dispatcher.ask("fieldChoices", table, { signal })).value ?? []));
    if (signal.aborted) return;
    this.offered = new Map(choices.map(({ name, path, column }) => [name, [...path, column].join(" › ")]));
  }

  private change(facets: string[]): void {
    this.dispatchEvent(new CustomEvent("facets-change", { detail: facets }));
  }

  override render(): TemplateResult {
    const { facets, offered } = this;
    const add = ({ target }: Event): void => {
      const select = target as HTMLSelectElement;
      this.change([...facets, select.value]);
      select.value = "";
    };
    const chip = (field: string): TemplateResult =>
      html`<span class="chip">
        ${offered.get(field) ?? field}
        <button
          class="plain"
          aria-label="Remove the filter by ${field}"
          @click=${() => this.change(facets.filter((other) => other !== field))}
        >
          ${icon("close")}
        </button>
      </span>`;
    return html`<div class="cluster">
      ${facets.map(chip)}
      <select aria-label="Let readers filter by" @change=${add}>
        <option value="">Let readers filter by…</option>
        ${[...offered].filter(([name]) => !facets.includes(name)).map(([name, words]) => html`<option value=${name}>${words}</option>`)}
      </select>
    </div>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-facet-chooser": FacetChooser;
  }
}
