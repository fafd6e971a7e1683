import { html, nothing, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { ifDefined } from "lit/directives/if-defined.js";
import { isNumber } from "../../core/formats/value-text";
import type { Grid, GridColumn } from "../../core/pages/cells";
import { afterPaint, LightElement } from "./element";
import { link } from "../navigation";
import { session } from "../session/session";
import { typeClass } from "./cell";
import "./data-grid.css";
import { icon } from "./icons";
import { RowBuilder } from "./row-builder";

/** Cells drawn in one go. The rest follow in later frames, so that a wide page never blocks the thread. */
const CELLS_PER_FRAME = 1500;
const LEAST_ROW_HEIGHT = 29;

export interface ColumnMenuRequest {
  column: GridColumn;
  anchor: HTMLElement;
}

/** Rows as a real table. Fires `column-menu` when a header's menu is asked for. */
@customElement("loupe-data-grid")
export class DataGrid extends LightElement {
  @property({ attribute: false }) grid: Grid = { columns: [], rows: [] };
  /** Names the scrolling region for a screen reader. */
  @property() label = "Rows";
  /** What to mark in the text. */
  @property({ attribute: false }) pattern: RegExp | undefined;
  /** Where the rows are from, for plugins. */
  @property({ attribute: false }) database = "";
  @property({ attribute: false }) table: string | undefined;
  private builder!: RowBuilder;

  override willUpdate(): void {
    this.builder = new RowBuilder(
      this.grid,
      { database: this.database, table: this.table },
      {
        limit: session.settings.truncate_cells_html,
        pattern: this.pattern,
      },
    );
  }

  override render(): TemplateResult {
    const { hasLinkColumn, classes } = this.builder;
    return html`<div class="table-wrapper" role="region" aria-label=${this.label} tabindex="0">
      <table class="rows-and-columns">
        <thead>
          <tr>
            ${hasLinkColumn ? html`<th class="col-Link" scope="col"><span class="heading">Link</span></th>` : nothing}
            ${this.grid.columns.map((column, i) => this.header(column, i, classes[i]!))}
          </tr>
        </thead>
        <tbody></tbody>
      </table>
    </div>`;
  }

  override updated(): void {
    void this.fill(this.querySelector("tbody")!);
  }

  private async fill(body: HTMLElement): Promise<void> {
    const { builder, grid } = this;
    const rowsPerFrame = Math.ceil(CELLS_PER_FRAME / grid.columns.length);
    const rowsFrom = (start: number): HTMLElement[] =>
      grid.rows.slice(start, start + rowsPerFrame).map((row) => builder.build(row));
    const first = rowsFrom(0);
    // Laying out the rows below the window can wait until those in it have been painted.
    const below = first.slice(Math.ceil(innerHeight / LEAST_ROW_HEIGHT));
    for (const row of below) row.hidden = true;
    body.replaceChildren(...first);
    await afterPaint();
    for (const row of below) row.hidden = false;
    for (let start = rowsPerFrame; start < grid.rows.length; start += rowsPerFrame) {
      await afterPaint();
      if (builder !== this.builder || !this.isConnected) return;
      body.append(...rowsFrom(start));
    }
  }

  private header(column: GridColumn, index: number, className: string): TemplateResult {
    const { name, actions, sorted, type, description } = column;
    const sample = this.grid.rows.find(({ cells }) => cells[index]!.value !== null)?.cells[index];
    const isNumeric = sample && isNumber(sample.value) && typeClass(sample) !== "type-dict";
    const sortHref = sorted === "ascending" ? actions?.descending : actions?.ascending;
    const text = html`${name || html`<span class="visually-hidden">No name</span>`}${sorted ? icon(sorted) : nothing}`;
    const openMenu = ({ currentTarget }: Event): void => {
      const detail: ColumnMenuRequest = { column, anchor: currentTarget as HTMLElement };
      this.dispatchEvent(new CustomEvent("column-menu", { detail }));
    };
    return html`<th
      class="${className} ${isNumeric ? "numeric" : ""}"
      scope="col"
      data-column=${name}
      aria-sort=${ifDefined(sorted)}
    >
      <span
        class="heading ${description ? "described" : ""}"
        title=${ifDefined(description || type || undefined)}
      >
        ${sortHref ? html`<a href=${link(sortHref)}>${text}</a>` : html`<span>${text}</span>`}
        ${actions ? html`<button class="plain" aria-label="Options for ${name}" aria-haspopup="dialog" @click=${openMenu}>${icon("more")}</button>` : nothing}
      </span>
    </th>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-data-grid": DataGrid;
  }
}
