import { html, nothing, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { messageOf } from "../../common/errors";
import { NO_VALUE } from "../../common/no-value";
import { valueText } from "../../core/formats/value-text";
import { Href, tablePath } from "../../core/addresses/href";
import type { Cell } from "../../core/pages/cells";
import type { RowPage } from "../../core/pages/row-page";
import { dialogButton } from "../widgets/dialog";
import { LightElement } from "../widgets/element";
import { navigate } from "../navigation";
import { session } from "../session/session";
import "./editing.css";
import { EntryForm, fieldsOf, type Typed } from "./entry-form";

/** The Edit and Delete buttons of a row's page. */
@customElement("loupe-row-editor")
export class RowEditor extends LightElement {
  @property({ attribute: false }) page!: RowPage;
  private readonly form = new EntryForm(this);
  /** Only what the visitor has touched is sent, so the other values stay exactly as they are. */
  private edits = new Map<string, Typed>();
  /** The row as the form shows it. */
  private filling: RowPage | undefined;

  override willUpdate(changed: Map<string, unknown>): void {
    if (!changed.has("page")) return;
    // Another tab's write must not empty a form that is being filled in.
    const isFilling =
      this.edits.size > 0 && this.querySelector("dialog[open]") && this.filling?.href === this.page.href;
    if (!isFilling) [this.edits, this.filling] = [new Map<string, Typed>(), this.page];
  }

  override render(): TemplateResult {
    const { editable, canDelete, columns, cells, key, table } = this.filling!;
    const finish = (label: string): TemplateResult => this.form.footer(label);
    const fields = columns.map(({ name }, i) =>
      editable.includes(name) ? this.field(name, cells[i]!) : nothing,
    );
    const { clear } = this.form;
    const editing = html`<form class="stack" @submit=${this.save}>
      ${keyed(this.filling, html`${fields}`)} ${finish("Save")}
    </form>`;
    const deleting = html`<form class="stack" @submit=${this.deleteRow}>${finish("Delete it")}</form>`;
    return html`${editable.length > 0 ? dialogButton("Edit", `Edit ${table}: ${key}`, editing, clear) : nothing}
    ${canDelete ? dialogButton("Delete", `Delete ${table}: ${key}?`, deleting, clear) : nothing}`;
  }

  private field(name: string, { value, fullLength }: Cell): TemplateResult {
    if (fullLength !== undefined)
      return html`<p class="soft">${name} is binary or very long, so it cannot be edited here.</p>`;
    const onInput = ({ target, currentTarget }: Event): void => {
      const [text, isNull] = (currentTarget as HTMLElement).querySelectorAll<HTMLInputElement>(
        "textarea, input",
      );
      if (target === text) isNull!.checked = false;
      this.edits.set(name, { text: isNull!.checked ? null : text!.value, was: value });
      this.form.clear();
    };
    const text = valueText(value);
    return html`<div class="nullable-field" @input=${onInput}>
      <label class="field"
        >${name}<textarea rows=${text.length > 60 || text.includes("\n") ? 4 : 1} .value=${text}></textarea>
      </label>
      <label
        ><input type="checkbox" aria-label="${name} is ${NO_VALUE}" .checked=${value === null} />
        ${NO_VALUE}</label
      >
    </div>`;
  }

  private async save(event?: Event): Promise<void> {
    event?.preventDefault();
    const { form, edits, page } = this;
    if (edits.size > 0) {
      const fields = await fieldsOf(tablePath(page.database, page.table)).catch((error) =>
        form.fail(messageOf(error)),
      );
      const update = fields && form.read(fields, edits, () => void this.save());
      if (!update || !(await this.send("update", { update }))) return;
    }
    [this.edits, this.filling] = [new Map<string, Typed>(), this.page];
    this.requestUpdate();
    this.querySelector<HTMLDialogElement>("dialog[open]")?.close();
  }

  private async deleteRow(event: Event): Promise<void> {
    event.preventDefault();
    const { database, table, key } = this.page;
    if (!(await this.send("delete", {}))) return;
    navigate(tablePath(database, table), { replace: true });
    session.notify({ level: "info", text: `Row ${key} was deleted.`, isPassing: true });
  }

  private send(action: string, body: object): Promise<boolean> {
    return this.form.send(`${Href.parse(this.page.href).path}/-/${action}`, body);
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-row-editor": RowEditor;
  }
}
