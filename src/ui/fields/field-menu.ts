import { html, nothing, type TemplateResult } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { bracketed } from "../../core/fields/formula/tokens";
import type { TablePage } from "../../core/pages/table-page";
import { closeMenu, menuLink } from "../widgets/popover";
import type { FieldDialogOptions } from "./field-dialog";
import "./field-offers";

/**
 * The part of a column's menu that adds a column, or changes this one.
 * @param isOpen Whether its offers are wanted, which costs a look at the table.
 */
export function fieldMenu(
  page: TablePage,
  name: string,
  isOpen: boolean,
  onToggle: (isOpen: boolean) => void,
): TemplateResult {
  const field = page.fields.find((one) => one.name === name);
  const dialogItem = (words: string, options: FieldDialogOptions): TemplateResult => {
    const open = async (event: Event): Promise<void> => {
      closeMenu(event);
      (await import("./field-dialog")).openFieldDialog(page, options);
    };
    return html`<button class="menu-item" aria-haspopup="dialog" @click=${open}>${words}</button>`;
  };
  const offers = html`<loupe-field-offers
    .page=${page}
    .column=${name}
    @field-added=${closeMenu}
  ></loupe-field-offers>`;
  return html`${field?.removeHref && field.formula !== undefined ? dialogItem("Edit the formula…", { editing: field }) : nothing}
    ${field?.removeHref ? menuLink("Remove this column", field.removeHref) : nothing}
    <details
      class="field-menu"
      .open=${isOpen}
      @toggle=${({ target }: Event) => onToggle((target as HTMLDetailsElement).open)}
    >
      <summary class="menu-item">Add a column</summary>
      ${page.takesFormulas ? dialogItem("With a formula…", { start: `${bracketed(name)} ` }) : nothing}
      ${isOpen ? keyed(page, offers) : nothing}
    </details>`;
}
