import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { databasePath } from "../../core/addresses/href";
import { LatestWork, LightElement } from "../widgets/element";
import { session } from "../session/session";
import "./sql-editor.css";
import "./sql-names";
import type { Names, SqlView } from "./sql-view";

/** A text area that becomes CodeMirror once that has loaded, beside the names to use. Fires `sql-change` and `sql-run`. */
@customElement("loupe-sql-editor")
export class SqlEditor extends LightElement {
  @property({ attribute: false }) sql = "";
  /** Whose tables and columns to complete. */
  @property({ attribute: false }) database = "";
  @state() private view: SqlView | undefined;
  @state() private names: Names = new Map();
  @state() private hiddenTables: string[] = [];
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
    const insert = ({ detail }: CustomEvent<string>): void =>
      this.view ? this.view.insert(detail) : this.change(`${this.sql} ${detail}`);
    return html`<div class="editing">
        <div class="editor"></div>
        ${this.view ? nothing : plain}
      </div>
      <loupe-sql-names
        .names=${this.names}
        .last=${this.hiddenTables}
        @sql-insert=${insert}
      ></loupe-sql-names>`;
  }

  override firstUpdated(): void {
    // Without the editor, the text area still works.
    this.loadEditor().catch(() => undefined);
  }

  override updated(changed: PropertyValues): void {
    if (changed.has("sql")) this.view?.setText(this.sql);
    if (changed.has("database")) void this.loadNames();
    if (changed.has("names") || changed.has("view")) this.view?.setNames(this.names);
  }

  private async loadEditor(): Promise<void> {
    const { createSqlView } = await import("./sql-view");
    const wantsFocus = this.querySelector("textarea") === document.activeElement || this.sql === "";
    this.view = createSqlView(
      this.querySelector(".editor")!,
      this.sql,
      (text) => this.change(text),
      () => this.run(),
    );
    if (wantsFocus) this.view.focus();
  }

  private async loadNames(): Promise<void> {
    const [options, dispatcher] = [{ signal: this.work.begin() }, await session.whenOpen()];
    const { value: names } = await dispatcher.runner.call("completions", [this.database], options);
    const { value: page } = await dispatcher.ask("page", databasePath(this.database), {
      ...options,
      lane: "side",
    });
    const listings = page?.kind === "database" ? page.listings.value : undefined;
    this.hiddenTables = listings?.filter(({ hidden }) => hidden).map(({ name }) => name) ?? [];
    if (names) this.names = names;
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
