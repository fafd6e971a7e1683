import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { foldName } from "../../common/fold-name";
import { saveBlob } from "../../common/save-blob";
import { queryHref } from "../../core/addresses/href";
import type { SavedQuery } from "../../storage/saved-queries";
import { link } from "../navigation";
import { queriesArePrivate, savedQueries, whyNotKept } from "../session/kept-queries";
import { library } from "../session/services";
import { session } from "../session/session";
import { dialogButton } from "../widgets/dialog";
import { LightElement } from "../widgets/element";
import { icon } from "../widgets/icons";
import { errorBox } from "../widgets/notice";

/** Saves the query in the editor under a name, lists those saved, and exports them as canned queries. */
@customElement("loupe-saved-queries")
export class SavedQueryList extends LightElement {
  @property({ attribute: false }) database = "";
  /** What the editor holds. */
  @property({ attribute: false }) sql = "";
  @property({ attribute: false }) params: Record<string, string> = {};
  @state() private saved: SavedQuery[] = [];
  @state() private name = "";
  @state() private error: string | undefined;
  @state() private news: unknown;

  override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has("database")) void this.load();
  }

  private async load(): Promise<void> {
    this.saved = await savedQueries.of(this.database);
  }

  override render(): TemplateResult {
    const replaces = this.saved.some(({ name }) => name === this.name.trim());
    const onInput = ({ target }: Event): void => void (this.name = (target as HTMLInputElement).value);
    const form = html`<form class="stack" @submit=${this.submit}>
      <label class="field">Name <input required autofocus .value=${this.name} @input=${onInput} /></label>
      <p class="soft">
        ${replaces ? "It will replace the saved query of this name." : "It is kept in this browser."}
      </p>
      ${this.error ? errorBox(this.error) : nothing}
      <div><button class="primary">${replaces ? "Replace" : "Save"}</button></div>
    </form>`;
    return html`<div class="cluster" role="group" aria-label="Saved queries">
      ${dialogButton("Save query", "Save this query", form, () => (this.error = undefined))}
      ${this.saved.map((query) => this.item(query))}
      ${this.saved.length > 0 ? html`<button class="plain" @click=${this.download}>${icon("download")}Download as config</button>` : nothing}
      <span class="soft" aria-live="polite">${this.news}</span>
    </div>`;
  }

  private item(query: SavedQuery): TemplateResult {
    const { database, name, sql, params } = query;
    const remove = async (): Promise<void> => {
      await savedQueries.remove(query);
      this.news = html`Removed ${name}.
        <button class="as-link" @click=${() => this.keep(query)}>Undo</button>`;
      await this.load();
      await this.updateComplete;
      this.querySelector<HTMLElement>("[aria-live] button")?.focus();
    };
    return html`<span class="chip saved-query">
      <a href=${link(queryHref(database, sql, params))} title=${sql}>${name}</a>
      <button class="plain" aria-label="Remove the saved query ${name}" @click=${remove}>
        ${icon("close")}
      </button>
    </span>`;
  }

  private async submit(event: Event): Promise<void> {
    event.preventDefault();
    const { database, sql, params } = this;
    const name = this.name.trim();
    this.error = await this.objection(name);
    if (this.error) return;
    await this.keep({ database, name, sql, params, isPrivate: queriesArePrivate() || undefined });
    this.querySelector("dialog")!.close();
    this.name = "";
  }

  private async objection(name: string): Promise<string | undefined> {
    if (!this.sql.trim()) return "There is no query to save. Write one first.";
    if (!name) return "Give the query a name.";
    const { value } = await (await session.whenOpen()).runner.call("completions", [this.database]);
    const table = [...(value?.get("")?.keys() ?? [])].find((one) => foldName(one) === foldName(name));
    return table && `${table} is a table, which would hide a canned query of that name. Choose another.`;
  }

  private async keep(query: SavedQuery): Promise<void> {
    const mayStore = !query.isPrivate || library.keepsPrivate;
    this.news = (await savedQueries.save(query, mayStore))
      ? `Saved ${query.name}.`
      : `${query.name} ${whyNotKept(mayStore)}`;
    await this.load();
  }

  private download(): void {
    const queries = Object.fromEntries(this.saved.map(({ name, sql }) => [name, { sql }]));
    const config = JSON.stringify({ databases: { [this.database]: { queries } } }, null, 2);
    saveBlob(new Blob([config, "\n"]), "queries.json");
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-saved-queries": SavedQueryList;
  }
}
