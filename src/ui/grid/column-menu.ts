import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { ColumnActions, GridColumn } from "../../core/pages/cells";
import type { TablePage } from "../../core/pages/table-page";
import { fieldMenu } from "../fields/field-menu";
import { LightElement } from "../widgets/element";
import { actionItems } from "../plugins/slots";
import type { ColumnMenuRequest } from "./data-grid";
import { closeMenu, menuLink, moveInMenu, showUnder } from "../widgets/popover";
import { numberMenu } from "./number-menu";
import { timeMenu } from "./time-menu";

const ACTION_LABELS: Omit<Record<keyof ColumnActions, string>, "hide"> = {
  ascending: "Sort ascending",
  descending: "Sort descending",
  thenAscending: "Then sort ascending",
  thenDescending: "Then sort descending",
  facet: "Facet by this",
  notBlank: "Show rows that are not blank",
};

const WIDTH_STEP = 1.25;

/** What can be done with a column. One serves a whole table. */
@customElement("loupe-column-menu")
export class ColumnMenu extends LightElement {
  @property({ attribute: false }) page!: TablePage;
  @state() private column: GridColumn | undefined;
  @state() private isAdding = false;
  private resize: ColumnMenuRequest["resize"] | undefined;

  async show({ column, anchor, resize }: ColumnMenuRequest): Promise<void> {
    [this.column, this.resize, this.isAdding] = [column, resize, false];
    await this.updateComplete;
    showUnder(this.querySelector("[popover]")!, anchor);
  }

  private async link(event: Event): Promise<void> {
    closeMenu(event);
    const { database, table } = this.page;
    await (
      await import("../links/link-dialog")
    ).openLinkDialog({ database, table, column: this.column!.name });
  }

  override render(): TemplateResult {
    const { name = "", heading = name, type, description, actions = {} } = this.column ?? {};
    const items = Object.entries(ACTION_LABELS).map(([action, label]) => {
      const href = actions[action as keyof ColumnActions];
      return href ? menuLink(label, href) : nothing;
    });
    const isOwn = this.column && !this.page.query && !this.page.fields.some((field) => field.name === name);
    return html`<div class="menu" popover role="dialog" aria-label="About ${heading}" @keydown=${moveInMenu}>
      <p class="menu-note"><strong>${heading}</strong> <span class="soft">${type}</span></p>
      ${description ? html`<p class="menu-note soft">${description}</p>` : nothing} ${items}
      ${this.column ? fieldMenu(this.page, name, this.isAdding, (isOpen) => (this.isAdding = isOpen)) : nothing}
      ${isOwn && name !== "rowid" ? html`<button class="menu-item" aria-haspopup="dialog" @click=${this.link}>Link to another table…</button>` : nothing}
      ${this.column ? numberMenu(this.page, this.column) : nothing}
      ${this.column ? timeMenu(this.page, this.column) : nothing}
      <div class="menu-note cluster">
        <button @click=${() => this.resize?.(1 / WIDTH_STEP)}>Narrower</button>
        <button @click=${() => this.resize?.(WIDTH_STEP)}>Wider</button>
      </div>
      ${actions.hide ? menuLink("Hide this column", actions.hide) : nothing}
      ${isOwn ? actionItems(this.column!, "columnActions", { database: this.page.database, table: this.page.table, column: name }) : nothing}
    </div>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-column-menu": ColumnMenu;
  }
}
