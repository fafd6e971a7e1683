import { html, nothing, type TemplateResult } from "lit";
import type { Choice } from "../../core/fields/choices";
import type { PageField, TablePage } from "../../core/pages/table-page";
import { openDialog } from "../widgets/open-dialog";
import "./field-offers";
import "./formula-form";
import { offersFor } from "./offers";
import { loadChoices } from "./page-fields";

export interface FieldDialogOptions {
  /** The formula to change. */
  editing?: PageField;
  /** What a new formula starts as. */
  start?: string;
}

/** Asks for a new column, as a formula or ready-made, or for a change to a formula. */
export function openFieldDialog(page: TablePage, { editing, start }: FieldDialogOptions = {}): void {
  const loading = new AbortController();
  const close = (): void => dialog.element.close();
  let choices: Choice[] | undefined;
  let source = "";

  const readyMade = (all: Choice[]): TemplateResult => {
    const choose = ({ target }: Event): void => {
      source = (target as HTMLSelectElement).value;
      dialog.draw(body());
    };
    const sources = all.filter(
      ({ name }) => page.allColumns.includes(name) && offersFor(name, all, page.takesFormulas).length > 0,
    );
    return html`<section class="ready-made" ?hidden=${sources.length === 0}>
      <label>
        ${page.takesFormulas ? "Or make one from" : "Make one from"}
        <select @change=${choose}>
          <option value="">a column…</option>
          ${sources.map(({ name }) => html`<option value=${name}>${name}</option>`)}
        </select>
      </label>
      ${source ? html`<loupe-field-offers .page=${page} .column=${source} .choices=${all} @field-added=${close}></loupe-field-offers>` : nothing}
    </section>`;
  };
  const body = (): TemplateResult => {
    const form = html`<loupe-formula-form
      .page=${page}
      .choices=${choices}
      .editing=${editing}
      .formula=${editing?.formula ?? start ?? ""}
      @field-added=${close}
    ></loupe-formula-form>`;
    return html`${page.takesFormulas ? form : nothing}
    ${choices && !editing && start === undefined ? readyMade(choices) : nothing}`;
  };

  const dialog = openDialog(editing ? "Edit the formula" : "Add a column", body());
  dialog.element.className = "field-dialog";
  dialog.element.addEventListener("close", () => loading.abort());
  void loadChoices(page, loading.signal).then((loaded) => {
    choices = loaded;
    dialog.draw(body());
  });
}
