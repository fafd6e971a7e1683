import { html, nothing, type TemplateResult } from "lit";
import { customElement, state } from "lit/decorators.js";
import { messageOf } from "../../common/errors";
import { Href, tablePath } from "../../core/addresses/href";
import { valueText } from "../../core/formats/value-text";
import type { EntryField } from "../../core/write/entries";
import type { SqlValue } from "../../sqlite/values";
import { session } from "../session/session";
import { LightElement } from "../widgets/element";
import "./editing.css";
import { EntryForm, fieldsOf } from "./entry-form";

const MARGIN = 8;
const LEAST_WIDTH = 240;

export interface CellToEdit {
  /** The address of its row. */
  row: string;
  column: string;
  element: HTMLElement;
  /** Told just before the change is sent, and when the editor has gone. */
  onSaving: () => void;
  onClose: () => void;
}

/** A text box over one cell. Enter saves, and Escape leaves the cell as it was. */
@customElement("loupe-cell-editor")
export class CellEditor extends LightElement {
  /** The cell in full, which a list may have cut short. */
  @state() private loaded: { was: SqlValue; fields: EntryField[] } | undefined;
  private readonly form = new EntryForm(this);
  private cell!: CellToEdit;

  static async open(cell: CellToEdit): Promise<void> {
    if (document.querySelector("loupe-cell-editor")) return;
    const editor = new CellEditor();
    editor.cell = cell;
    await editor.load().catch((error) => editor.form.fail(messageOf(error)));
    if (!cell.element.isConnected || document.querySelector("loupe-cell-editor")) return;
    cell.element.closest("loupe-data-grid")!.append(editor);
  }

  private async load(): Promise<void> {
    const { row, column } = this.cell;
    const { value: page, problem } = await (await session.whenOpen()).ask("page", row);
    if (page?.kind !== "row") throw new Error(problem?.message);
    const at = page.columns.findIndex(({ name }) => name === column);
    if (!page.editable.includes(column))
      throw new Error(
        `${column} cannot be edited, since it ${page.columns[at]?.isKey ? "identifies the row" : "is worked out from other values, or is not yours to change"}.`,
      );
    const { value, fullLength } = page.cells[at]!;
    if (fullLength !== undefined)
      throw new Error(`${column} is binary or very long, so it cannot be edited here.`);
    this.loaded = { was: value, fields: await fieldsOf(tablePath(page.database, page.table)) };
  }

  override firstUpdated(): void {
    const dialog = this.querySelector("dialog")!;
    const { left, top, width } = this.cell.element.getBoundingClientRect();
    dialog.style.width = `${Math.min(Math.max(width, LEAST_WIDTH), innerWidth - 2 * MARGIN)}px`;
    dialog.showModal();
    const place = (): void => {
      dialog.style.left = `${Math.max(MARGIN, Math.min(left, innerWidth - dialog.offsetWidth - MARGIN))}px`;
      dialog.style.top = `${Math.max(MARGIN, Math.min(top, innerHeight - dialog.offsetHeight - MARGIN))}px`;
    };
    place();
    new ResizeObserver(place).observe(dialog);
    this.querySelector("textarea")?.select();
  }

  override render(): TemplateResult {
    const { loaded, form, cell } = this;
    const text = valueText(loaded?.was ?? null);
    const box = html`<textarea
      aria-label=${cell.column}
      rows=${text.length > 40 || text.includes("\n") ? 4 : 1}
      .defaultValue=${text}
      @input=${form.clear}
      @keydown=${this.press}
    ></textarea>`;
    // As in a spreadsheet, a click elsewhere keeps what was typed.
    const leave = ({ target, currentTarget }: Event): void => void (target === currentTarget && this.save());
    return html`<dialog
      class="cell-editor"
      aria-label="Edit ${cell.column}"
      @close=${this.closed}
      @pointerdown=${leave}
    >
      <div class="stack">
        ${loaded ? box : nothing} ${form.status()}
        <div class="cluster" ?hidden=${form.isSaving}>
          ${loaded ? html`<button class="primary" @click=${this.save}>Save</button>` : nothing}
          <button @click=${this.close}>${loaded ? "Cancel" : "Close"}</button>
        </div>
      </div>
    </dialog>`;
  }

  private press(event: KeyboardEvent): void {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    void this.save();
  }

  private async save(): Promise<void> {
    const { loaded, form, cell } = this;
    const text = this.querySelector("textarea")?.value;
    if (!loaded || text === undefined || text === valueText(loaded.was).replace(/\r\n?/g, "\n"))
      return this.close();
    const update = form.read(
      loaded.fields,
      new Map([[cell.column, { text, was: loaded.was }]]),
      () => void this.save(),
    );
    if (!update) return;
    cell.onSaving();
    if (await form.send(`${Href.parse(cell.row).path}/-/update`, { update })) this.close();
  }

  private close(): void {
    this.querySelector("dialog")!.close();
  }

  private closed(): void {
    this.remove();
    this.cell.onClose();
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-cell-editor": CellEditor;
  }
}
