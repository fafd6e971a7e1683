import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { Refusal } from "../../core/links/link-book";
import type { TableOutline } from "../../core/links/overview";
import { linkText, type End } from "../../core/links/spelling";
import { session } from "../session/session";
import { LatestWork, LightElement } from "../widgets/element";
import { formValues } from "../widgets/forms";
import { addLink, refusalText } from "./link-actions";
import "./links.css";

/** Links any column to any other, once the link has been found to hold. Fires `linked` then. */
@customElement("loupe-link-form")
export class LinkForm extends LightElement {
  /** Those that a link may lead to. */
  @property({ attribute: false }) tables: TableOutline[] = [];
  /** The database whose columns it may start from. */
  @property({ attribute: false }) database = "";
  /** The column that is chosen at first. */
  @property({ attribute: false }) from: End | undefined;
  @state() private refusal: Refusal | undefined;
  @state() private isChecking = false;
  private readonly work = new LatestWork(this);

  private async submit(event: Event): Promise<void> {
    const { from = "", to = "" } = formValues(event);
    const text = linkText({ from: JSON.parse(from) as End, to: JSON.parse(to) as End });
    const signal = this.work.begin();
    [this.refusal, this.isChecking] = [undefined, true];
    const { value, problem } = await (await session.whenOpen()).runner.call("tryLink", [text], { signal });
    if (signal.aborted) return;
    [this.refusal, this.isChecking] = [problem ?? value.refusal, false];
    if (this.refusal) return;
    this.dispatchEvent(new Event("linked"));
    addLink(text);
  }

  private picker(name: string, label: string, tables: TableOutline[], chosen?: End): TemplateResult {
    const group = (table: TableOutline): TemplateResult => {
      const isAmbiguous = this.tables.some((other) => other !== table && other.name === table.name);
      const database = isAmbiguous ? table.database : undefined;
      const heading = table.database === this.database ? table.name : `${table.name} (in ${table.database})`;
      return html`<optgroup label=${heading}>
        ${table.columns.map(
          (column) =>
            html`<option
              value=${JSON.stringify({ database, table: table.name, column })}
              ?selected=${chosen?.table === table.name && chosen.column === column}
            >
              ${table.name}.${column}
            </option>`,
        )}
      </optgroup>`;
    };
    return html`<div>
      <label for="link-${name}">${label}</label>
      <select id="link-${name}" name=${name} required>
        <option value="">Choose a column</option>
        ${tables.map(group)}
      </select>
    </div>`;
  }

  override render(): TemplateResult {
    const own = this.tables.filter(({ database }) => database === this.database);
    return html`<form class="link-form" @submit=${this.submit} aria-busy=${this.isChecking}>
        ${this.picker("from", "Each value of", own, this.from)}
        ${this.picker("to", "names one row by", this.tables)}
        <button class="primary">${this.isChecking ? "Checking…" : "Link"}</button>
      </form>
      ${this.refusal ? html`<div class="notice error" role="alert"><div class="notice-text">${refusalText(this.refusal)}</div></div>` : nothing}`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-link-form": LinkForm;
  }
}
