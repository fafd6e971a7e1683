import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { sqlName } from "../../core/schema/names";
import { LightElement } from "../widgets/element";
import { icon } from "../widgets/icons";
import { Screen } from "../widgets/screen";
import type { Names } from "./sql-view";

interface Listed {
  label: string;
  sql: string;
  columns: string[];
}

/** A database's tables and their columns. Fires `sql-insert` with the name that is chosen, as SQL. */
@customElement("loupe-sql-names")
export class SqlNames extends LightElement {
  @property({ attribute: false }) names: Names = new Map();
  /** The tables that are machinery, which are listed after the others. */
  @property({ attribute: false }) last: string[] = [];
  @state() private sought = "";
  /** The tables whose columns the visitor has shown or hidden, by label. */
  @state() private toggled = new Map<string, boolean>();
  private readonly screen = new Screen(this);

  private get tables(): Listed[] {
    return [...this.names].flatMap(([database, tables]) =>
      [...tables].map(([table, columns]) => {
        const path = database === "" ? [table] : [database, table];
        return { label: path.join("."), sql: path.map(sqlName).join("."), columns };
      }),
    );
  }

  override render(): TemplateResult {
    const isLast = ({ label }: Listed): number => Number(this.last.includes(label));
    const tables = this.tables.sort((a, b) => isLast(a) - isLast(b));
    const fits = (name: string): boolean => name.toLowerCase().includes(this.sought.trim().toLowerCase());
    const items = tables.flatMap((table) => {
      if (fits(table.label)) return [this.table(table, tables.length === 1)];
      const columns = table.columns.filter(fits);
      return columns.length > 0 ? [this.table({ ...table, columns }, true)] : [];
    });
    const seek = ({ target }: Event): void =>
      void ([this.sought, this.toggled] = [(target as HTMLInputElement).value, new Map<string, boolean>()]);
    // Enter would otherwise run the query, whose form this is in.
    const onKey = (event: KeyboardEvent): void => void (event.key === "Enter" && event.preventDefault());
    return html`<details ?open=${this.screen.isWide}>
      <summary class="soft">Tables and columns</summary>
      <input aria-label="Find a table or column" placeholder="Find" @input=${seek} @keydown=${onKey} />
      <ul class="plain-list">
        ${items.length > 0 ? items : html`<li class="soft">${this.sought ? "Nothing has that name." : nothing}</li>`}
      </ul>
    </details>`;
  }

  private table({ label, sql, columns }: Listed, isOpenAtFirst: boolean): TemplateResult {
    const isOpen = this.toggled.get(label) ?? isOpenAtFirst;
    const toggle = (): void => void (this.toggled = new Map(this.toggled).set(label, !isOpen));
    return html`<li>
      <button
        type="button"
        class="plain fold"
        aria-label="Columns of ${label}"
        aria-expanded=${isOpen}
        ?disabled=${columns.length === 0}
        @click=${toggle}
      >
        ${icon("down")}</button
      >${this.inserter(label, sql)}
      ${
        isOpen
          ? html`<ul class="plain-list">
              ${columns.map((name) => html`<li>${this.inserter(name, sqlName(name))}</li>`)}
            </ul>`
          : nothing
      }
    </li>`;
  }

  private inserter(label: string, sql: string): TemplateResult {
    const insert = (): boolean => this.dispatchEvent(new CustomEvent("sql-insert", { detail: sql }));
    return html`<button type="button" class="plain name" title="Insert ${sql}" @click=${insert}>
      ${label}
    </button>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-sql-names": SqlNames;
  }
}
