import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { LatestWork, LightElement } from "./element";
import { session } from "../session/session";
import "./sql-editor.css";
import type { SqlView } from "./sql-view";

/** A text area that becomes CodeMirror once that has loaded. Fires `sql-change` and `sql-run`. */
@customElement("loupe-sql-editor")
export class SqlEditor extends LightElement {
  @property({ attribute: false }) sql = "";
  /** Whose tables and columns to complete. */
  @property({ attribute: false }) database = "";
  @state() private view: SqlView | undefined;
  private readonly work = new LatestWork(this);

  override render(): TemplateResult {
    const onInput = ({ target }: Event): void => this.change((target as HTMLTextAreaElement).value);
    const onKey = (event: KeyboardEvent): void =>
      void (event.key === "Enter" && (event.ctrlKey || event.metaKey) && this.run());
    const plain = html`<textarea
      aria-label="SQL"
      spellcheck="false"
      .value=${this.sql}
      @input=${onInput}
      @keydown=${onKey}
    ></textarea>`;
    return html`<div class="editor"></div>
      ${this.view ? nothing : plain}`;
  }

  override firstUpdated(): void {
    // Without the editor, the text area still works.
    this.loadEditor().catch(() => undefined);
  }

  override updated(changed: PropertyValues): void {
    if (changed.has("sql")) this.view?.setText(this.sql);
    if (changed.has("database") || changed.has("view")) void this.loadNames();
  }

  private async loadEditor(): Promise<void> {
    const { createSqlView } = await import("./sql-view");
    const wantsFocus = this.contains(document.activeElement) || this.sql === "";
    this.view = createSqlView(
      this.querySelector(".editor")!,
      this.sql,
      (text) => this.change(text),
      () => this.run(),
    );
    if (wantsFocus) this.view.focus();
  }

  private async loadNames(): Promise<void> {
    if (!this.view) return;
    const { value } = await (
      await session.whenOpen()
    ).runner.call("side", "completions", [this.database], { signal: this.work.begin() });
    if (value) this.view.setNames(value);
  }

  private change(text: string): void {
    this.sql = text;
    this.dispatchEvent(new CustomEvent("sql-change", { detail: text }));
  }

  private run(): void {
    this.dispatchEvent(new Event("sql-run"));
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-sql-editor": SqlEditor;
  }
}
