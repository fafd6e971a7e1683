import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { RawJson, toJson } from "../../core/formats/json-text";
import { isNumber, valueText } from "../../core/formats/value-text";
import { Href, tablePath } from "../../core/addresses/href";
import type { Cell } from "../../core/pages/cells";
import type { RowPage } from "../../core/pages/row-page";
import { busyBox } from "../widgets/busy";
import { dialogButton } from "../widgets/dialog";
import { errorBox } from "../widgets/notice";
import { LightElement } from "../widgets/element";
import { navigate } from "../navigation";
import { session } from "../session/session";
import { post } from "../session/post";

const JSON_NUMBER = /^-?(0|[1-9]\d{0,17})(\.\d+)?(e[+-]?\d+)?$/i;

/** The Edit and Delete buttons of a row's page. */
@customElement("loupe-row-editor")
export class RowEditor extends LightElement {
  @property({ attribute: false }) page!: RowPage;
  @state() private error: string | undefined;
  @state() private saving: AbortController | undefined;
  /** Only what the visitor has touched is sent, so the other values stay exactly as they are. */
  private edits = new Map<string, unknown>();

  override willUpdate(changed: Map<string, unknown>): void {
    if (changed.has("page")) this.edits = new Map();
  }

  override render(): TemplateResult {
    const { editable, canDelete, columns, cells, key, table } = this.page;
    const finish = (label: string): TemplateResult =>
      html`${this.error ? errorBox(this.error) : nothing}
      ${this.saving ? busyBox({ label: "Saving" }, () => this.saving?.abort()) : html`<div><button class="primary">${label}</button></div>`}`;
    const fields = columns.map(({ name }, i) =>
      editable.includes(name) ? this.field(name, cells[i]!) : nothing,
    );
    const note = html`<p class="soft">This changes a copy in your browser. The source is never touched.</p>`;
    const clear = (): void => void (this.error = undefined);
    const editing = html`<form class="stack" @submit=${this.save}>
      ${keyed(this.page, html`${fields}`)} ${note} ${finish("Save")}
    </form>`;
    const deleting = html`<form class="stack" @submit=${this.deleteRow}>
      ${note} ${finish("Delete it")}
    </form>`;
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
      // A column with no type would keep a number that was sent as text as text.
      const typed = isNumber(value) && JSON_NUMBER.test(text!.value) ? new RawJson(text!.value) : text!.value;
      this.edits.set(name, isNull!.checked ? null : typed);
    };
    const text = valueText(value);
    return html`<div class="nullable-field" @input=${onInput}>
      <label class="field"
        >${name}<textarea rows=${text.length > 60 || text.includes("\n") ? 4 : 1} .value=${text}></textarea>
      </label>
      <label><input type="checkbox" aria-label="${name} is null" .checked=${value === null} /> null</label>
    </div>`;
  }

  private async save(event: Event): Promise<void> {
    event.preventDefault();
    if (this.edits.size > 0 && !(await this.send("update", toJson({ update: this.edits })))) return;
    this.querySelector<HTMLDialogElement>("dialog[open]")?.close();
  }

  private async deleteRow(event: Event): Promise<void> {
    event.preventDefault();
    const { database, table, key } = this.page;
    if (!(await this.send("delete", ""))) return;
    navigate(tablePath(database, table), { replace: true });
    session.notify({ level: "info", text: `Row ${key} was deleted.`, isPassing: true });
  }

  private async send(action: string, body: string): Promise<boolean> {
    this.saving = new AbortController();
    const answer = await post(`${Href.parse(this.page.href).path}/-/${action}`, body, this.saving.signal);
    [this.saving, this.error] = [undefined, answer?.error];
    return answer?.ok ?? false;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-row-editor": RowEditor;
  }
}
