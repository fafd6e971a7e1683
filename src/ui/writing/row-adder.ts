import { html, type TemplateResult } from "lit";
import { customElement, state } from "lit/decorators.js";
import { messageOf } from "../../common/errors";
import { tablePath } from "../../core/addresses/href";
import type { EntryField } from "../../core/write/entries";
import { session } from "../session/session";
import { dialogBox } from "../widgets/dialog";
import { LightElement } from "../widgets/element";
import "./editing.css";
import { EntryForm, fieldsOf, type Typed } from "./entry-form";

/** The form for a table's new row. */
@customElement("loupe-row-adder")
export class RowAdder extends LightElement {
  @state() private fields: EntryField[] = [];
  private readonly form = new EntryForm(this);
  private place!: { database: string; table: string };
  private readonly typed = new Map<string, Typed>();

  static async open(place: RowAdder["place"], within: HTMLElement): Promise<void> {
    const adder = new RowAdder();
    adder.place = place;
    try {
      adder.fields = await fieldsOf(tablePath(place.database, place.table));
    } catch (error) {
      adder.form.fail(messageOf(error));
    }
    if (!within.querySelector("loupe-row-adder")) within.append(adder);
  }

  override firstUpdated(): void {
    this.querySelector("dialog")!.showModal();
    this.querySelector<HTMLElement>("input:not([placeholder]), input[placeholder='']")?.focus();
  }

  override render(): TemplateResult {
    const submit = (event: Event): void => {
      event.preventDefault();
      void this.save();
    };
    const body = html`<form class="stack" @submit=${submit}>
      ${this.fields.map((field) => this.field(field))} ${this.form.footer("Add it")}
    </form>`;
    return dialogBox(`Add a row to ${this.place.table}`, body, () => this.remove());
  }

  private field({ name, whenBlank, isRequired }: EntryField): TemplateResult {
    const onInput = ({ target }: Event): void => {
      const text = (target as HTMLInputElement).value;
      // A blank is left out, so that it gets the column's default, or NULL.
      if (text === "") this.typed.delete(name);
      else this.typed.set(name, { text });
      this.form.clear();
    };
    return html`<label class="field"
      >${name}<input placeholder=${whenBlank ?? ""} ?required=${isRequired && !whenBlank} @input=${onInput}
    /></label>`;
  }

  private async save(): Promise<void> {
    const { database, table } = this.place;
    const row = this.form.read(this.fields, this.typed, () => void this.save());
    if (!row || !(await this.form.send(`${tablePath(database, table)}/-/insert`, { row }))) return;
    this.querySelector("dialog")!.close();
    session.notify({ level: "info", text: `A row was added to ${table}.`, isPassing: true });
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-row-adder": RowAdder;
  }
}
