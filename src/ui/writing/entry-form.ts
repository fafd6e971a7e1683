import { html, nothing, type ReactiveControllerHost, type TemplateResult } from "lit";
import { RawJson, toJson } from "../../core/formats/json-text";
import { isNumber, valueText } from "../../core/formats/value-text";
import { readEntry, type EntryField } from "../../core/write/entries";
import type { SqlValue } from "../../sqlite/values";
import { post } from "../session/post";
import { session } from "../session/session";
import { busyBox } from "../widgets/busy";
import { errorBox, noticeBox } from "../widgets/notice";

/** What the visitor put in a cell. Null is for one that they marked as NULL. */
export interface Typed {
  text: string | null;
  was?: SqlValue;
}

export async function fieldsOf(tablePath: string): Promise<EntryField[]> {
  const { value, problem } = await (await session.whenOpen()).ask("entryFields", tablePath);
  if (problem) throw new Error(problem.message);
  return value;
}

/** Takes what was typed into a form to the write API, and asks first about any value that does not suit its column. */
export class EntryForm {
  private saving: AbortController | undefined;
  private message: TemplateResult | undefined;
  /** By column: the text that the visitor has chosen to keep as it is. */
  private readonly agreed = new Map<string, string>();

  constructor(private readonly host: ReactiveControllerHost) {}

  get isSaving(): boolean {
    return this.saving !== undefined;
  }

  /** The question, the error or the progress. */
  status(): unknown {
    return this.saving ? busyBox({ label: "Saving" }, () => this.saving?.abort()) : (this.message ?? nothing);
  }

  /** The end of a dialog's form, which stays in view however many columns there are. */
  footer(label: string): TemplateResult {
    return html`<div class="entry-footer stack">
      ${COPY_NOTE} ${this.status()}
      <div ?hidden=${this.isSaving}><button class="primary">${label}</button></div>
    </div>`;
  }

  readonly clear = (): void => this.show(undefined);

  fail(text: string): void {
    this.show(errorBox(text));
  }

  /**
   * The values as JSON can carry them, or undefined if there is something to ask.
   * @param again Submits the form once more, after an answer.
   */
  read(fields: EntryField[], typed: Map<string, Typed>, again: () => void): Map<string, unknown> | undefined {
    const values = new Map<string, unknown>();
    for (const [name, { text, was }] of typed) {
      const field = fields.find((one) => one.name === name);
      const isPlain = text === null || !field || this.agreed.get(name) === text;
      const entry = isPlain ? { value: text } : readEntry(field, text, was);
      if ("value" in entry) {
        values.set(name, isNumber(entry.value) ? new RawJson(valueText(entry.value)) : entry.value);
        continue;
      }
      const { doubt, asText } = entry;
      const keep = (): void => {
        this.agreed.set(name, asText!);
        again();
      };
      const answer = html`<button type="button" @click=${keep}>Keep it as text</button>`;
      this.show(
        html`<div role="alert" class="entry-doubt">
          ${noticeBox({ level: "warning", text: doubt }, undefined, asText && answer)}
        </div>`,
      );
      return undefined;
    }
    return values;
  }

  /** Returns whether the write was made. */
  async send(path: string, body: object): Promise<boolean> {
    if (this.saving) return false;
    this.saving = new AbortController();
    this.host.requestUpdate();
    const answer = await post(path, toJson(body), this.saving.signal);
    this.saving = undefined;
    this.show(answer?.error ? errorBox(answer.error) : undefined);
    if (answer?.ok) this.agreed.clear();
    return answer?.ok ?? false;
  }

  private show(message: TemplateResult | undefined): void {
    this.message = message;
    this.host.requestUpdate();
  }
}

const COPY_NOTE = html`<p class="soft">This changes a copy in your browser. The source is never touched.</p>`;
